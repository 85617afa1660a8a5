-- Processes that start together take turns from here to the end of their transactions. The number is "calc" in ASCII.
SELECT pg_advisory_xact_lock(1667329123);

DO $$
BEGIN
  IF current_setting('server_version_num')::integer < 130000 THEN
    RAISE 'the archive needs PostgreSQL 13 or later';
  END IF;
  IF current_setting('server_encoding') NOT IN ('UTF8', 'SQL_ASCII') THEN
    RAISE 'the database has the encoding %, and the archive needs UTF8', current_setting('server_encoding');
  END IF;
  -- CREATE SCHEMA IF NOT EXISTS would need the right to create one even where an administrator has made it.
  IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'calc') THEN
    CREATE SCHEMA calc;
  END IF;
END $$;

CREATE TABLE IF NOT EXISTS calc.migrations (
  version integer PRIMARY KEY,
  applied_at timestamptz NOT NULL DEFAULT now()
);
