INSERT INTO calc.migrations (version) VALUES ($1)
