# Needs the measurements and any Youden analysis. Makes the transfer standard's uncertainty.


rule assess_stability:
    input:
        inputs=plan.made_by("ingest_inputs"),
        youden=plan.made_by("analyse_youden"),
    output:
        **plan.outputs("assess_stability"),
    log:
        log_file("assess_stability"),
    wildcard_constraints:
        study=plan.studies_with("assess_stability"),
    shell:
        "{sys.executable:q} -P -m keycomp.stages assess_stability {wildcards.study:q}"
