SELECT job_id, packed FROM calc.runs WHERE job_id = ANY ($1)
