-- Both are null until the invoice is finalized.
ALTER TABLE tariffa_invoices ADD COLUMN issued_at {{time}};
ALTER TABLE tariffa_invoices ADD COLUMN due_at {{time}};
