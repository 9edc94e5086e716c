# Needs the results and published/. Makes their comparison, number by number.


rule audit_published:
    input:
        inputs=plan.made_by("ingest_inputs"),
        stability=plan.made_by("assess_stability"),
        deviations=plan.made_by("compute_deviations"),
        reference=plan.made_by("compute_reference", "compute_link"),
        equivalence=plan.made_by("compute_equivalence", "compute_regional"),
    output:
        **plan.outputs("audit_published"),
    log:
        log_file("audit_published"),
    wildcard_constraints:
        study=plan.studies_with("audit_published"),
    shell:
        "{sys.executable:q} -P -m keycomp.stages audit_published {wildcards.study:q}"
