DELETE FROM calc.runs
WHERE job_id = ANY (ARRAY(
  SELECT job_id FROM calc.runs WHERE finished_at <= $1 AND coalesce(batch_id, '') <> ALL ($2) ORDER BY finished_at LIMIT $3
))
