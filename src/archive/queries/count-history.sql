-- The lookup goes by job_id alone, so that the planner does not walk the predictor_id's whole history.
SELECT coalesce((SELECT runs FROM calc.run_counts WHERE predictor_id = $1), 0)
  - (SELECT count(*) FILTER (WHERE predictor_id = $1) FROM calc.runs WHERE job_id = ANY ($2)) AS total
