"""The evaluation of a comparison in memory: settings and tables in, tables out."""
