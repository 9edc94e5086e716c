# Needs the results and the release named in `changes_since`. Makes the list of changes.


rule list_changes:
    input:
        raw=ancient(plan.data_files),
        inputs=plan.made_by("ingest_inputs", "ingest_facility"),
        reference=plan.made_by("compute_reference", "compute_link", "evaluate_chain"),
        results=plan.made_by("compute_equivalence", "compute_regional", "check_evidence"),
    output:
        **plan.outputs("list_changes"),
    log:
        log_file("list_changes"),
    wildcard_constraints:
        study=plan.studies_with("list_changes"),
    shell:
        "{sys.executable:q} -P -m keycomp.stages list_changes {wildcards.study:q}"
