# Needs the results and published/. Makes their comparison, number by number.


rule audit_published:
    input:
        inputs=plan.made_by("ingest_inputs"),
        equivalence=plan.made_by("compute_equivalence"),
    output:
        **plan.outputs("audit_published"),
    log:
        log_file("audit_published"),
    wildcard_constraints:
        study=plan.studies_with("audit_published"),
    params:
        python=sys.executable,
    shell:
        "{params.python:q} -P -m keycomp.stages audit_published {wildcards.study:q}"
