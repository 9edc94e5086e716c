# Needs the results. Makes reports/<id>/figures/ and the list of what is in it.


# Drawing and `compare_methods` are the two longest steps before the report, so they run together.
rule draw_results:
    input:
        tables=plan.made_by(but=["compare_methods", "audit_published", "list_changes"]),
    output:
        drawn=temp(drawn_file()),
    log:
        log_file("draw_results"),
    wildcard_constraints:
        study=plan.studies_with("compare_methods"),
    priority: 1
    shell:
        "{sys.executable:q} -P -m keycomp.stages draw_results {wildcards.study:q}"


rule draw_figures:
    input:
        # No figure shows these two, so they can run beside this job.
        tables=plan.made_by(but=["audit_published", "list_changes"]),
        drawn=plan.drawn_files,
    output:
        figures=directory(report_file("figures")),
        captions=processed_file("figures.json"),
    log:
        log_file("draw_figures"),
    wildcard_constraints:
        study=plan.studies_with(),
    shell:
        "{sys.executable:q} -P -m keycomp.stages draw_figures {wildcards.study:q}"
