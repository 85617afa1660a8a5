CREATE TABLE calc.projection_runs (
  run_id text COLLATE "C" PRIMARY KEY,
  projection text NOT NULL,
  dataset_name text NOT NULL,
  dataset_version integer NOT NULL,
  schedule text,
  base_month date NOT NULL,
  model_name text NOT NULL,
  adjustments_version integer NOT NULL,
  adjustments jsonb NOT NULL,
  families jsonb NOT NULL,
  left_out jsonb NOT NULL,
  notes jsonb NOT NULL,
  revisions jsonb,
  created_at timestamptz NOT NULL,
  finished_at timestamptz NOT NULL
);

CREATE INDEX projection_runs_newest ON calc.projection_runs (projection, finished_at);

-- A series' name may be too long for an index, so its place in the published table is the key.
CREATE TABLE calc.projection_series (
  run_id text COLLATE "C" NOT NULL REFERENCES calc.projection_runs ON DELETE CASCADE,
  position integer NOT NULL,
  series text NOT NULL,
  title text NOT NULL,
  area text NOT NULL,
  code text NOT NULL,
  level integer NOT NULL,
  parent text,
  source text NOT NULL,
  base_year_jobs numeric NOT NULL,
  two_year_jobs numeric NOT NULL,
  ten_year_jobs numeric NOT NULL,
  flags text[] NOT NULL,
  review_rank integer,
  forecast numeric[] NOT NULL,
  unreconciled numeric[] NOT NULL,
  lower_80 numeric[] NOT NULL,
  upper_80 numeric[] NOT NULL,
  lower_95 numeric[] NOT NULL,
  upper_95 numeric[] NOT NULL,
  PRIMARY KEY (run_id, position)
);

CREATE VIEW calc.projection_months AS
SELECT series.run_id, series.series, (runs.base_month + make_interval(months => months.horizon::integer))::date AS month,
  months.horizon::integer, months.forecast, months.unreconciled,
  months.lower_80, months.upper_80, months.lower_95, months.upper_95
FROM calc.projection_series AS series
JOIN calc.projection_runs AS runs USING (run_id),
  unnest(series.forecast, series.unreconciled, series.lower_80, series.upper_80, series.lower_95, series.upper_95)
  WITH ORDINALITY AS months (forecast, unreconciled, lower_80, upper_80, lower_95, upper_95, horizon);
