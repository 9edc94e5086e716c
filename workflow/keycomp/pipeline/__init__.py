"""Lets Snakemake rebuild by content. The Snakefile imports this, so it loads nothing heavy."""
