# Needs the measurements of two meters in series. Makes the split of their scatter.


rule analyse_youden:
    input:
        inputs=plan.made_by("ingest_inputs"),
    output:
        **plan.outputs("analyse_youden"),
    log:
        log_file("analyse_youden"),
    wildcard_constraints:
        study=plan.studies_with("analyse_youden"),
    shell:
        "{sys.executable:q} -P -m keycomp.stages analyse_youden {wildcards.study:q}"
