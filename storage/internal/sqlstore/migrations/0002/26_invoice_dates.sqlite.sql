-- SQLite reads a time to the millisecond.
UPDATE tariffa_invoices SET
    issued_at = strftime('%Y-%m-%dT%H:%M:%f000Z', record ->> 'issued_at'),
    due_at    = strftime('%Y-%m-%dT%H:%M:%f000Z', record ->> 'due_at');
