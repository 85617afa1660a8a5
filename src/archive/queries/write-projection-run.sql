-- $1 is the run and $2 its overview, both as JSON. Writes no row if these or newer figures are there already.
INSERT INTO calc.projection_runs (
  run_id, projection, dataset_name, dataset_version, schedule, base_month, model_name, adjustments_version,
  adjustments, families, left_out, notes, revisions, created_at, finished_at
)
SELECT run.run_id, run.projection, run.dataset ->> 'name', (run.dataset ->> 'version')::integer, run.schedule,
  (overview.base_month || '-01')::date, overview.model, run.adjustments_version,
  overview.adjustments, overview.families, overview.left_out, overview.notes, overview.revisions,
  run.created_at, run.finished_at
FROM jsonb_to_record($1) AS run (
    run_id text, projection text, dataset jsonb, schedule text, adjustments_version integer, created_at timestamptz,
    finished_at timestamptz),
  jsonb_to_record($2) AS overview (
    base_month text, model text, adjustments jsonb, families jsonb, left_out jsonb, notes jsonb, revisions jsonb)
ON CONFLICT (run_id) DO NOTHING
