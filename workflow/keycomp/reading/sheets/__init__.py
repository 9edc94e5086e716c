"""CSV, TSV, XLSX, XLS and ODS as one grid of cells, and the table within that grid."""
