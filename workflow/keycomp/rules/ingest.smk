# Needs the inputs of a comparison. Makes the tidy measurements.


rule ingest_inputs:
    input:
        raw=ancient(plan.data_files),
        stamp=stamp_file("tables"),
    output:
        **plan.outputs("ingest_inputs"),
    log:
        log_file("ingest_inputs"),
    wildcard_constraints:
        study=plan.studies_with("ingest_inputs"),
    shell:
        "{sys.executable:q} -P -m keycomp.stages ingest_inputs {wildcards.study:q}"
