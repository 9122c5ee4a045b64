"""From stored p-values to summaries, verdicts, tables, figures and HTML. Private."""
