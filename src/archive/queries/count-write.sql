-- Its row lock also makes writers take turns, so they cannot deadlock or race for a job id.
UPDATE calc.progress SET writes = writes + 1 RETURNING id, writes
