BEGIN;
-- A frozen worker must not hold its locks for ever.
SET LOCAL idle_in_transaction_session_timeout = '20s';
SET LOCAL lock_timeout = '25s';
