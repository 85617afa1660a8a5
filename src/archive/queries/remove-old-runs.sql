DELETE FROM calc.runs
WHERE job_id = ANY (ARRAY(SELECT job_id FROM calc.runs WHERE finished_at <= $1 ORDER BY finished_at LIMIT $2))
