# Needs the deviations. Makes a reference value or a link, and what other methods would give.


rule compute_reference:
    input:
        inputs=plan.made_by("ingest_inputs"),
        stability=plan.made_by("assess_stability"),
        deviations=plan.made_by("compute_deviations"),
    output:
        **plan.outputs("compute_reference"),
    log:
        log_file("compute_reference"),
    wildcard_constraints:
        study=plan.studies_with("compute_reference"),
    shell:
        "{sys.executable:q} -P -m keycomp.stages compute_reference {wildcards.study:q}"


rule compute_link:
    input:
        inputs=plan.made_by("ingest_inputs"),
        stability=plan.made_by("assess_stability"),
        deviations=plan.made_by("compute_deviations"),
    output:
        **plan.outputs("compute_link"),
    log:
        log_file("compute_link"),
    wildcard_constraints:
        study=plan.studies_with("compute_link"),
    shell:
        "{sys.executable:q} -P -m keycomp.stages compute_link {wildcards.study:q}"


rule compute_regional:
    input:
        inputs=plan.made_by("ingest_inputs"),
        stability=plan.made_by("assess_stability"),
        deviations=plan.made_by("compute_deviations"),
    output:
        **plan.outputs("compute_regional"),
    log:
        log_file("compute_regional"),
    wildcard_constraints:
        study=plan.studies_with("compute_regional"),
    shell:
        "{sys.executable:q} -P -m keycomp.stages compute_regional {wildcards.study:q}"


rule compare_methods:
    input:
        raw=ancient(plan.data_files),
        inputs=plan.made_by("ingest_inputs"),
        youden=plan.made_by("analyse_youden"),
        stability=plan.made_by("assess_stability"),
        deviations=plan.made_by("compute_deviations"),
        reference=plan.made_by("compute_reference", "compute_link"),
    output:
        **plan.outputs("compare_methods"),
    log:
        log_file("compare_methods"),
    wildcard_constraints:
        study=plan.studies_with("compare_methods"),
    shell:
        "{sys.executable:q} -P -m keycomp.stages compare_methods {wildcards.study:q}"
