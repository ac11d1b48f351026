UPDATE tariffa_invoices SET
    issued_at = CAST(CAST(record AS JSON) ->> 'issued_at' AS TIMESTAMPTZ),
    due_at    = CAST(CAST(record AS JSON) ->> 'due_at' AS TIMESTAMPTZ);
