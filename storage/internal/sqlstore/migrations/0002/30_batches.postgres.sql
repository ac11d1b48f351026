-- These functions serve a batch in one round trip, and hold no billing rule.
-- ledger_pack.go writes their arguments.
--
-- Their settings pin one plan per statement, by index: the planner cannot know how
-- few rows an argument holds, and planning each call would cost more than the call.

-- Reads books with some of their entries, open holds and counters, in one snapshot.
--
-- An entry is sought as the first of a range, in the order of keys. Asked for equality, a plan made while
-- the books are short may take the index by number, and then reads a whole book for each key.
CREATE FUNCTION tariffa_load(books text, entries text, holds text, counters text)
RETURNS TABLE (part text, account text, currency text, source text, reference text, seq bigint, revision bigint,
               kind text, hash text, at timestamptz, amount numeric, content text)
LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_hashjoin = off SET enable_mergejoin = off SET enable_sort = off SET jit = off
AS $$
BEGIN
    RETURN QUERY SELECT 'book', t.account, t.currency, '', '', t.seq, t.revision, '', t.hash, NULL::timestamptz, t.held, t.balances
    FROM tariffa_unpack(books) JOIN tariffa_books t ON t.account = f[1] AND t.currency = f[2];
    IF entries IS NOT NULL THEN
        RETURN QUERY SELECT 'entry', t.account, t.currency, t.source, t.reference, t.seq, 0::bigint, t.kind, t.hash, t.at, NULL::numeric, t.content
        FROM tariffa_unpack(entries) CROSS JOIN LATERAL (
            SELECT * FROM tariffa_entries e WHERE e.account = f[1] AND e.currency = f[2] AND e.source = f[3] AND e.reference BETWEEN f[4] AND f[4]
            ORDER BY e.reference LIMIT 1) t;
    END IF;
    IF holds IS NOT NULL THEN
        RETURN QUERY SELECT 'hold', t.account, t.currency, t.source, t.reference, 0::bigint, 0::bigint, '', '', t.expires_at, t.amount, t.content
        FROM tariffa_unpack(holds) JOIN tariffa_open_holds t ON t.account = f[1] AND t.currency = f[2] AND t.source = f[3] AND t.reference = f[4];
    END IF;
    IF counters IS NOT NULL THEN
        RETURN QUERY SELECT 'counter', t.account, t.currency, '', t.name, 0::bigint, 0::bigint, '', '', NULL::timestamptz, t.value, ''
        FROM tariffa_unpack(counters) JOIN tariffa_counters t ON t.account = f[1] AND t.currency = f[2] AND t.name = f[3];
    END IF;
END $$;

-- Writes the changes of the books that have not moved on and whose accounts it can lock
-- at once. It returns those books, each as its account followed by its currency.
CREATE FUNCTION tariffa_write(books text, entries text, counters text, opened text, closed text, charged_usage text)
RETURNS text[] LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_hashjoin = off SET enable_mergejoin = off SET jit = off
AS $$
DECLARE
    written text[];
BEGIN
    WITH moved AS (
        UPDATE tariffa_books SET hash = f[4], seq = f[6]::bigint, held = f[7]::numeric, balances = f[8]
        FROM tariffa_unpack(books)
        WHERE account = f[1] AND currency = f[2] AND hash = f[3] AND revision = f[5]::bigint AND pg_try_advisory_xact_lock(tariffa_lock_key(f[1]))
        RETURNING account || currency AS book)
    SELECT array_agg(book) INTO written FROM moved;
    IF written IS NULL THEN
        RETURN '{}';
    END IF;

    INSERT INTO tariffa_entries (account, currency, source, reference, kind, hash, seq, at, content)
    SELECT f[1], f[2], f[3], f[4], f[5], f[6], f[7]::bigint, f[8]::timestamptz, f[9] FROM tariffa_unpack(entries) WHERE f[1] || f[2] = ANY (written);

    IF counters IS NOT NULL THEN
        INSERT INTO tariffa_counters (account, currency, name, value)
        SELECT f[1], f[2], f[3], f[4]::numeric FROM tariffa_unpack(counters) WHERE f[1] || f[2] = ANY (written)
        ON CONFLICT (account, currency, name) DO UPDATE SET value = excluded.value;
    END IF;
    IF opened IS NOT NULL THEN
        INSERT INTO tariffa_open_holds (account, currency, source, reference, amount, expires_at, content)
        SELECT f[1], f[2], f[3], f[4], f[5]::numeric, f[6]::timestamptz, f[7] FROM tariffa_unpack(opened) WHERE f[1] || f[2] = ANY (written)
        ON CONFLICT (account, currency, source, reference) DO UPDATE SET amount = excluded.amount, content = excluded.content;
    END IF;
    IF closed IS NOT NULL THEN
        DELETE FROM tariffa_open_holds USING tariffa_unpack(closed)
        WHERE account = f[1] AND currency = f[2] AND source = f[3] AND reference = f[4] AND f[1] || f[2] = ANY (written);
    END IF;
    IF charged_usage IS NOT NULL THEN
        INSERT INTO tariffa_usage (account, meter, id, status, member, subject, at, quantity, cost, charged, properties)
        SELECT f[1], f[2], f[3], f[4], f[5], f[6], f[7]::timestamptz, f[8]::numeric, nullif(f[9], '')::numeric, nullif(f[10], '')::numeric, f[11]
        FROM tariffa_unpack(charged_usage) WHERE f[12] = ANY (written)
        ON CONFLICT (account, meter, id) DO UPDATE SET charged = coalesce(excluded.charged, tariffa_usage.charged),
            cost = coalesce(tariffa_usage.cost, excluded.cost),
            member = coalesce(nullif(tariffa_usage.member, ''), excluded.member),
            subject = coalesce(nullif(tariffa_usage.subject, ''), excluded.subject),
            properties = coalesce(nullif(tariffa_usage.properties, ''), excluded.properties);
    END IF;
    RETURN written;
END $$;

-- Writes all of the changes, or returns false having written nothing.
DROP FUNCTION tariffa_append;
CREATE FUNCTION tariffa_append(books text, entries text, counters text, opened text, closed text, charged_usage text)
RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    IF cardinality(tariffa_write(books, entries, counters, opened, closed, charged_usage)) <> cardinality(string_to_array(books, E'\x1e')) THEN
        RAISE no_data_found;
    END IF;
    RETURN true;
EXCEPTION WHEN no_data_found OR unique_violation THEN
    RETURN false;
END $$;

-- Is tariffa_write without a long wait and without an error, so that a host's transaction
-- needs no savepoint around it. After an error nothing is written, and the caller
-- tries again under the accounts' locks, where a lasting fault shows itself.
CREATE FUNCTION tariffa_try_write(books text, entries text, counters text, opened text, closed text, charged_usage text)
RETURNS text LANGUAGE plpgsql SET lock_timeout = '50ms' AS $$
BEGIN
    RETURN array_to_string(tariffa_write(books, entries, counters, opened, closed, charged_usage), E'\x1e');
EXCEPTION WHEN OTHERS THEN
    RETURN '';
END $$;

-- Reads all that a charge depends on outside the ledger, for pairs of account and member.
CREATE FUNCTION tariffa_payers(keys text)
RETURNS TABLE (place int, revision bigint,
               account text, kind text, owner text, party text, currency text, zone text, admins_manage_billing boolean, processor text,
               created_at timestamptz, closed_at timestamptz, erased_at timestamptz,
               member text, email text, role text, overrides text, suspended boolean, monthly_cap numeric, joined_at timestamptz,
               low_below numeric, refill_below numeric, refused numeric, credits_due timestamptz,
               schedule text, grants text, plans text, billed text)
LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_hashjoin = off SET enable_mergejoin = off SET jit = off
AS $$
BEGIN
    RETURN QUERY SELECT f[3]::int, coalesce((SELECT b.revision FROM tariffa_books b WHERE b.account = f[1] ORDER BY 1 DESC LIMIT 1), 0),
        coalesce(a.account, ''), coalesce(a.kind, ''), coalesce(a.owner, ''), a.party, coalesce(a.currency, ''), coalesce(a.zone, ''),
        coalesce(a.admins_manage_billing, false), coalesce(a.processor, ''), a.created_at, a.closed_at, a.erased_at,
        coalesce(m.member, ''), coalesce(m.email, ''), coalesce(m.role, ''), m.overrides, coalesce(m.suspended, false), m.monthly_cap, m.joined_at,
        w.low_below, w.refill_below, w.refused, w.credits_due,
        (SELECT s.schedule FROM tariffa_subscriptions s WHERE s.account = f[1]),
        (SELECT json_agg(json_build_object('key', g.id, 'priority', g.priority, 'expires_at', g.expires_at) ORDER BY g.id)::text
         FROM tariffa_grants g WHERE g.account = f[1]),
        p.plans,
        CASE WHEN p.plans IS NOT NULL THEN
            (SELECT '[' || string_agg(o.statement, ',') || ']' FROM tariffa_overages o WHERE o.account = f[1] AND o.status <> 'voided')
        END
    FROM tariffa_unpack(keys)
    LEFT JOIN tariffa_accounts a ON a.account = f[1]
    LEFT JOIN tariffa_members m ON f[2] <> '' AND m.account = f[1] AND m.member = f[2]
    LEFT JOIN tariffa_wallets w ON w.account = f[1]
    CROSS JOIN LATERAL (
        SELECT '[' || string_agg('{"FromMicros":' || t.from_micros || ',"Plan":' || t.plan || '}', ',' ORDER BY t.from_micros) || ']' AS plans
        FROM tariffa_plan_assignments t WHERE t.account = f[1]) p;
END $$;

-- As in format 1, with the new column.
CREATE OR REPLACE FUNCTION tariffa_insert_new_usage(events text) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO tariffa_usage (account, meter, id, status, member, subject, at, quantity, cost, properties)
    SELECT f[1], f[2], f[3], f[4], f[5], f[6], f[7]::timestamptz, f[8]::numeric, nullif(f[9], '')::numeric, f[11]
    FROM tariffa_unpack(events);
    RETURN true;
EXCEPTION WHEN unique_violation THEN
    RETURN false;
END $$;

-- Inserts the events that are new, and returns their keys. From here on the transaction
-- fails rather than wait long for a row.
CREATE FUNCTION tariffa_insert_usage(events text) RETURNS TABLE (account text, meter text, id text) LANGUAGE plpgsql AS $$
BEGIN
    PERFORM set_config('lock_timeout', '50ms', true);
    RETURN QUERY INSERT INTO tariffa_usage AS u (account, meter, id, status, member, subject, at, quantity, cost, properties)
    SELECT f[1], f[2], f[3], f[4], f[5], f[6], f[7]::timestamptz, f[8]::numeric, nullif(f[9], '')::numeric, f[11]
    FROM tariffa_unpack(events) ON CONFLICT DO NOTHING RETURNING u.account, u.meter, u.id;
END $$;
