from keycomp.pipeline.freshness import why_tables_stale as why_tables_stale
