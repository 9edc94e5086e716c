# Needs the results. Makes reports/<id>/figures/ and the list of what is in it.


rule draw_figures:
    input:
        # No figure shows these two, so they can run beside this job.
        tables=plan.made_by(but=["audit_published", "list_changes"]),
    output:
        figures=directory(report_file("figures")),
        captions=processed_file("figures.json"),
    log:
        log_file("draw_figures"),
    wildcard_constraints:
        study=plan.studies_with(),
    shell:
        "{sys.executable:q} -P -m keycomp.stages draw_figures {wildcards.study:q}"
