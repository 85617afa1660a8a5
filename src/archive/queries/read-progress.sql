SELECT id, writes FROM calc.progress
