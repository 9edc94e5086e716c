# Needs the reference value or the link. Makes the degrees of equivalence and the verdicts.


rule compute_equivalence:
    input:
        inputs=plan.made_by("ingest_inputs"),
        deviations=plan.made_by("compute_deviations"),
        reference=plan.made_by("compute_reference", "compute_link"),
    output:
        **plan.outputs("compute_equivalence"),
        notes=directory(processed_file("notes")),
    log:
        log_file("compute_equivalence"),
    wildcard_constraints:
        study=plan.studies_with("compute_equivalence"),
    shell:
        "{sys.executable:q} -P -m keycomp.stages compute_equivalence {wildcards.study:q}"
