"""The evaluation of a facility in memory: settings and tables in, tables out."""
