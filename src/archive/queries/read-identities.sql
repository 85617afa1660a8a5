SELECT job_id, batch_id, history_order, first_created_at, submitted_at FROM calc.runs WHERE job_id = ANY ($1)
