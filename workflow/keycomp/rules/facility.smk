# Needs the inputs of a facility. Makes its budget and the checks of it.


rule ingest_facility:
    input:
        raw=ancient(plan.data_files),
        stamp=stamp_file("tables"),
    output:
        **plan.outputs("ingest_facility"),
    log:
        log_file("ingest_facility"),
    wildcard_constraints:
        study=plan.studies_with("ingest_facility"),
    shell:
        "{sys.executable:q} -P -m keycomp.stages ingest_facility {wildcards.study:q}"


rule evaluate_chain:
    input:
        inputs=plan.made_by("ingest_facility"),
    output:
        **plan.outputs("evaluate_chain"),
    log:
        log_file("evaluate_chain"),
    wildcard_constraints:
        study=plan.studies_with("evaluate_chain"),
    shell:
        "{sys.executable:q} -P -m keycomp.stages evaluate_chain {wildcards.study:q}"


rule check_evidence:
    input:
        inputs=plan.made_by("ingest_facility"),
        chain=plan.made_by("evaluate_chain"),
    output:
        **plan.outputs("check_evidence"),
    log:
        log_file("check_evidence"),
    wildcard_constraints:
        study=plan.studies_with("check_evidence"),
    shell:
        "{sys.executable:q} -P -m keycomp.stages check_evidence {wildcards.study:q}"
