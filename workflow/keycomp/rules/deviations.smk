# Needs the transfer standard's uncertainty. Makes each laboratory's deviation from the pilot.


rule compute_deviations:
    input:
        inputs=plan.made_by("ingest_inputs"),
        youden=plan.made_by("analyse_youden"),
        stability=plan.made_by("assess_stability"),
    output:
        **plan.outputs("compute_deviations"),
    log:
        log_file("compute_deviations"),
    wildcard_constraints:
        study=plan.studies_with("compute_deviations"),
    shell:
        "{sys.executable:q} -P -m keycomp.stages compute_deviations {wildcards.study:q}"
