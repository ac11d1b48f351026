-- Distributes the tables that are not distributed yet. It runs as one transaction.
SET LOCAL citus.multi_shard_modify_mode = sequential; -- many tables in one transaction need it
SET LOCAL citus.shard_replication_factor = 1;
-- Citus fires a trigger on each shard by itself. That is unsafe for one that reads
-- or writes other rows, and the ledger's only refuse.
SET LOCAL citus.enable_unsafe_triggers = on;

DO $$
DECLARE
    t record;
BEGIN
    FOR t IN
        SELECT c.oid::regclass AS name, a.attname = 'account' AS by_account, guard.tgname AS guard,
            CASE c.relname WHEN 'tariffa_books' THEN 'none' ELSE 'tariffa_books' END AS beside
        FROM pg_class c
        JOIN pg_index i ON i.indrelid = c.oid AND i.indisprimary
        JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum = i.indkey[0]
        LEFT JOIN pg_trigger guard ON guard.tgrelid = c.oid AND guard.tgfoid = 'tariffa_refuse_change'::regproc
        WHERE c.relnamespace = (SELECT relnamespace FROM pg_class WHERE oid = 'tariffa_books'::regclass)
            AND starts_with(c.relname, 'tariffa_') AND c.relname <> 'tariffa_migrations'
            AND c.oid NOT IN (SELECT logicalrelid FROM pg_dist_partition) AND NOT relation_is_a_known_shard(c.oid)
        ORDER BY c.relname <> 'tariffa_books', c.relname
    LOOP
        IF NOT t.by_account THEN
            -- It stays on the coordinator. Only if Citus knows the table does a write
            -- to it commit in two phases with one on a worker.
            PERFORM citus_add_local_table_to_metadata(t.name);
            CONTINUE;
        END IF;
        PERFORM create_distributed_table(t.name, 'account', colocate_with => t.beside);
        -- The rows are in the shards now, and the coordinator's old copy can go.
        IF t.guard IS NOT NULL THEN
            EXECUTE format('ALTER TABLE %s DISABLE TRIGGER %I', t.name, t.guard);
        END IF;
        PERFORM truncate_local_data_after_distributing_table(t.name);
        IF t.guard IS NOT NULL THEN
            EXECUTE format('ALTER TABLE %s ENABLE TRIGGER %I', t.name, t.guard);
        END IF;
    END LOOP;
END $$;

-- Takes an advisory lock, and says whether it did.
CREATE OR REPLACE FUNCTION tariffa_take(key bigint, wait boolean) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    IF wait THEN
        PERFORM pg_advisory_xact_lock(key);
        RETURN true;
    END IF;
    RETURN pg_try_advisory_xact_lock(key);
END $$;

-- Locks accounts, and returns those that are busy. Without wait, the rest of the
-- transaction does not wait long for a row either.
--
-- An account's lock is on the coordinator, so it stays the same lock when its shard
-- moves. Its holder also takes a second key on the shard's worker. If that worker fails
-- between the two phases of a commit, the key stays taken until Citus has finished the
-- commit, and the next holder does not read what is about to be replaced.
CREATE OR REPLACE FUNCTION tariffa_lock_on_citus(accounts text[], wait boolean) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    busy text[] := ARRAY(
        SELECT a FROM (SELECT a, tariffa_lock_key(a) AS key FROM unnest(accounts) a ORDER BY key OFFSET 0) sorted
        WHERE NOT tariffa_take(key, wait));
    shard record;
BEGIN
    RETURN QUERY SELECT unnest(busy);
    IF NOT wait THEN
        SET LOCAL citus.propagate_set_commands = 'local';
        SET LOCAL lock_timeout = '50ms';
    END IF;
    FOR shard IN
        SELECT min(a) AS one, array_agg(a) AS accounts FROM unnest(accounts) a WHERE a <> ALL (busy)
        GROUP BY get_shard_id_for_distribution_column('tariffa_books', a)
    LOOP
        -- Reading a row of the shard is what sends the statement to its worker.
        RETURN QUERY SELECT a FROM (SELECT count(*) FROM tariffa_books WHERE account = shard.one) there, unnest(shard.accounts) a
        WHERE NOT tariffa_take(~tariffa_lock_key(a), wait);
    END LOOP;
END $$;

SELECT create_distributed_function(f) FROM unnest('{tariffa_lock_key, tariffa_take}'::regproc[]) f;
