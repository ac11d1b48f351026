BEGIN;
CREATE TABLE tariffa_migrations (
		id INTEGER PRIMARY KEY AUTOINCREMENT,
		version_id INTEGER NOT NULL,
		is_applied INTEGER NOT NULL,
		tstamp TIMESTAMP DEFAULT (datetime('now'))
	);
CREATE TABLE tariffa_books (
    account  TEXT NOT NULL,
    currency TEXT NOT NULL,
    seq      BIGINT NOT NULL DEFAULT 0,
    hash     TEXT NOT NULL DEFAULT '',
    balances TEXT NOT NULL DEFAULT '{}',
    held     TEXT NOT NULL DEFAULT '0',
    revision BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (account, currency)
) WITHOUT ROWID;
CREATE TABLE tariffa_entries (
    account   TEXT NOT NULL,
    currency  TEXT NOT NULL,
    seq       BIGINT NOT NULL,
    source    TEXT NOT NULL,
    reference TEXT NOT NULL,
    kind      TEXT NOT NULL,
    at        TEXT NOT NULL,
    content   TEXT NOT NULL, -- the legs, and the balances after them
    hash      TEXT NOT NULL,
    PRIMARY KEY (account, currency, seq),
    UNIQUE (account, currency, source, reference)
);
CREATE TABLE tariffa_open_holds (
    account    TEXT NOT NULL,
    currency   TEXT NOT NULL,
    source     TEXT NOT NULL,
    reference  TEXT NOT NULL,
    amount     TEXT NOT NULL,
    expires_at TEXT NOT NULL,
    content    TEXT NOT NULL,
    PRIMARY KEY (account, currency, source, reference)
) WITHOUT ROWID;
CREATE TABLE tariffa_counters (
    account  TEXT NOT NULL,
    currency TEXT NOT NULL,
    name     TEXT NOT NULL,
    value    TEXT NOT NULL,
    PRIMARY KEY (account, currency, name)
) WITHOUT ROWID;
CREATE TABLE tariffa_usage (
    account  TEXT NOT NULL,
    meter    TEXT NOT NULL,
    id       TEXT NOT NULL,
    at       TEXT NOT NULL,
    quantity TEXT NOT NULL,
    cost     TEXT,          -- what the carrier charged; NULL while unknown
    status   TEXT NOT NULL,
    member   TEXT NOT NULL,
    subject  TEXT NOT NULL,     -- the recipient, or what a unique count counts
    charged  TEXT, properties TEXT NOT NULL DEFAULT '',          -- what a wallet paid, less refunds; NULL if none did
    PRIMARY KEY (account, meter, id)
) WITHOUT ROWID;
CREATE TABLE tariffa_plans (
    name    TEXT NOT NULL,
    version BIGINT NOT NULL,
    plan    TEXT NOT NULL,
    PRIMARY KEY (name, version)
) WITHOUT ROWID;
CREATE TABLE tariffa_plan_assignments (
    account     TEXT NOT NULL,
    -- Microseconds since 1970. A time column has NULL for "always", which no key can hold.
    from_micros BIGINT NOT NULL,
    plan        TEXT NOT NULL,
    PRIMARY KEY (account, from_micros)
) WITHOUT ROWID;
CREATE TABLE tariffa_overages (
    account   TEXT NOT NULL,
    meter     TEXT NOT NULL,
    month     TEXT NOT NULL,
    revision  BIGINT NOT NULL,
    status    TEXT NOT NULL,
    statement TEXT NOT NULL, -- the frozen terms and totals
    steps     TEXT NOT NULL, invoicing TEXT,
    PRIMARY KEY (account, meter, month, revision)
);
CREATE TABLE tariffa_overage_lines (
    account   TEXT NOT NULL,
    meter     TEXT NOT NULL,
    month     TEXT NOT NULL,
    revision  BIGINT NOT NULL,
    at        TEXT NOT NULL,
    id        TEXT NOT NULL,
    quantity  TEXT NOT NULL,
    cost      TEXT,
    charge    TEXT NOT NULL,
    recipient TEXT NOT NULL, -- masked
    PRIMARY KEY (account, meter, month, revision, at, id)
) WITHOUT ROWID;
CREATE TABLE tariffa_overage_bookmarks (
    account TEXT NOT NULL,
    meter   TEXT NOT NULL,
    month   TEXT NOT NULL,
    at      TEXT NOT NULL,
    id      TEXT NOT NULL,
    PRIMARY KEY (account, meter, month)
) WITHOUT ROWID;
CREATE TABLE tariffa_jobs (
    version    INTEGER PRIMARY KEY AUTOINCREMENT,
    id         TEXT NOT NULL, -- the version of the job's first row; empty in that row
    kind       TEXT NOT NULL,
    account    TEXT NOT NULL,
    task       TEXT NOT NULL,
    run_at     TEXT NOT NULL,
    attempts   INTEGER NOT NULL,
    last_error TEXT NOT NULL,
    delivered  TEXT NOT NULL,
    gave_up_at TEXT
);
CREATE TABLE tariffa_recurring (
    kind    TEXT NOT NULL PRIMARY KEY,
    next_at TEXT NOT NULL
) WITHOUT ROWID;
CREATE TABLE tariffa_accounts (
    account               TEXT NOT NULL,
    kind                  TEXT NOT NULL,
    owner                 TEXT NOT NULL,
    party                 TEXT NOT NULL, -- name, email, address, tax IDs and locale
    currency              TEXT NOT NULL,
    zone                  TEXT NOT NULL,
    admins_manage_billing BOOLEAN NOT NULL,
    created_at            TEXT NOT NULL,
    closed_at             TEXT,
    erased_at             TEXT, processor TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (account)
) WITHOUT ROWID;
CREATE TABLE tariffa_members (
    account     TEXT NOT NULL,
    member      TEXT NOT NULL,
    email       TEXT NOT NULL,
    role        TEXT NOT NULL,
    overrides   TEXT NOT NULL,
    suspended   BOOLEAN NOT NULL,
    monthly_cap TEXT,
    joined_at   TEXT NOT NULL,
    PRIMARY KEY (account, member)
) WITHOUT ROWID;
CREATE TABLE tariffa_user_accounts (
    member   TEXT NOT NULL,
    account  TEXT NOT NULL,
    personal BOOLEAN NOT NULL,
    PRIMARY KEY (member, account)
) WITHOUT ROWID;
CREATE TABLE tariffa_invitations (
    account      TEXT NOT NULL,
    id           TEXT NOT NULL,
    email        TEXT NOT NULL,
    role         TEXT NOT NULL,
    overrides    TEXT NOT NULL,
    monthly_cap  TEXT,
    invited_by   TEXT NOT NULL,
    token_hashes TEXT NOT NULL,
    created_at   TEXT NOT NULL,
    expires_at   TEXT NOT NULL,
    PRIMARY KEY (account, id),
    UNIQUE (account, email)
) WITHOUT ROWID;
CREATE TABLE tariffa_wallets (
    account      TEXT NOT NULL PRIMARY KEY,
    low_below    TEXT,
    refill_below TEXT
, credits_due TEXT, refused TEXT) WITHOUT ROWID;
CREATE TABLE tariffa_grants (
    account    TEXT NOT NULL,
    id         TEXT NOT NULL,
    priority   INTEGER NOT NULL,
    expires_at TEXT,
    PRIMARY KEY (account, id)
) WITHOUT ROWID;
CREATE TABLE tariffa_funding_profiles (
    account TEXT NOT NULL PRIMARY KEY,
    profile TEXT NOT NULL -- customer, card, auto top-up and reward
) WITHOUT ROWID;
CREATE TABLE tariffa_funding_orders (
    account    TEXT NOT NULL,
    id         TEXT NOT NULL,
    source     TEXT NOT NULL,
    status     TEXT NOT NULL,
    created_at TEXT NOT NULL,
    check_at   TEXT,
    content    TEXT NOT NULL, -- the whole order, with its refunds and disputes
    PRIMARY KEY (account, id)
);
CREATE TABLE tariffa_payment_events (
    account     TEXT NOT NULL,
    id          TEXT NOT NULL,
    received_at TEXT NOT NULL,
    applied_at  TEXT,
    content     TEXT NOT NULL,
    PRIMARY KEY (account, id)
);
CREATE TABLE tariffa_subscriptions (
    account  TEXT NOT NULL PRIMARY KEY,
    due_at   TEXT,          -- of the next bill; NULL if there will be none
    schedule TEXT NOT NULL
);
CREATE TABLE tariffa_invoices (
    account      TEXT NOT NULL,
    id           TEXT NOT NULL,
    number       TEXT NOT NULL,  -- empty until it is finalized
    status       TEXT NOT NULL,
    settled      BOOLEAN NOT NULL, -- its balance is zero
    created_at   TEXT NOT NULL,
    covers_from  TEXT,
    covers_until TEXT,
    record       TEXT NOT NULL, issued_at TEXT, due_at TEXT,
    PRIMARY KEY (account, id)
);
CREATE TABLE tariffa_invoice_profiles (
    account TEXT NOT NULL PRIMARY KEY,
    profile TEXT NOT NULL
);
CREATE TABLE tariffa_document_numbers (
    issuer TEXT NOT NULL,
    prefix TEXT NOT NULL,
    year   INTEGER NOT NULL,
    taken  BIGINT NOT NULL,
    PRIMARY KEY (issuer, prefix, year)
) WITHOUT ROWID;
CREATE TABLE tariffa_closed_terms (
    account      TEXT NOT NULL,
    events_from  TEXT NOT NULL,
    period_start TEXT NOT NULL,
    period_end   TEXT NOT NULL,
    watched      BOOLEAN NOT NULL,
    term         TEXT NOT NULL,
    PRIMARY KEY (account, events_from)
);
CREATE TABLE tariffa_backfills (
    account  TEXT NOT NULL,
    id       TEXT NOT NULL,
    first_at TEXT NOT NULL,
    last_at  TEXT NOT NULL,
    PRIMARY KEY (account, id)
) WITHOUT ROWID;
CREATE TABLE tariffa_price_lists (
    kind             TEXT NOT NULL,
    number           BIGINT NOT NULL,
    effective_micros BIGINT NOT NULL, -- a number, since "always" must sort first
    version          TEXT NOT NULL,
    content          TEXT NOT NULL, -- last, so that a look-up reads none of it
    PRIMARY KEY (kind, number)
);
CREATE TABLE tariffa_numbers (
    account    TEXT NOT NULL,
    id         TEXT NOT NULL,
    number     TEXT NOT NULL,
    status     TEXT NOT NULL,
    created_at TEXT NOT NULL,
    check_at   TEXT, -- when the providers are next asked about it
    record     TEXT NOT NULL,
    PRIMARY KEY (account, id)
);
CREATE TABLE tariffa_number_owners (
    number  TEXT NOT NULL,
    account TEXT NOT NULL,
    id      TEXT NOT NULL,
    PRIMARY KEY (number)
) WITHOUT ROWID;
CREATE TABLE tariffa_caller_ids (
    account TEXT NOT NULL,
    number  TEXT NOT NULL,
    record  TEXT NOT NULL,
    PRIMARY KEY (account, number)
) WITHOUT ROWID;
CREATE TABLE tariffa_messages (
    account       TEXT NOT NULL,
    id            TEXT NOT NULL,
    sid           TEXT NOT NULL, -- empty until the carrier is known to have it
    direction     TEXT NOT NULL,
    member        TEXT NOT NULL,
    auto_reply    BOOLEAN NOT NULL,
    sender        TEXT NOT NULL,
    recipient     TEXT NOT NULL,
    body          TEXT NOT NULL,
    at            TEXT NOT NULL,
    status        TEXT NOT NULL,
    error_code    TEXT NOT NULL,
    reason        TEXT NOT NULL,
    meter         TEXT NOT NULL,
    billing       TEXT NOT NULL,
    country       TEXT NOT NULL,
    segments      INTEGER NOT NULL,
    amount        TEXT NOT NULL,
    currency      TEXT NOT NULL,
    explanation   TEXT NOT NULL,
    cost          TEXT NOT NULL, -- what the carrier charged; zero while unknown
    cost_currency TEXT NOT NULL,
    attempt       INTEGER NOT NULL,
    check_at      TEXT, media INTEGER NOT NULL DEFAULT 0,            -- when to ask the carrier about it
    PRIMARY KEY (account, id)
);
CREATE TABLE tariffa_message_sids (
    sid     TEXT NOT NULL PRIMARY KEY,
    account TEXT NOT NULL,
    id      TEXT NOT NULL
) WITHOUT ROWID;
CREATE TABLE tariffa_message_settings (
    account     TEXT NOT NULL PRIMARY KEY,
    auto_reply  TEXT NOT NULL,
    reminded_at TEXT
, unread_since TEXT) WITHOUT ROWID;
CREATE TABLE tariffa_message_syncs (
    age_seconds  BIGINT NOT NULL PRIMARY KEY,
    synced_until TEXT NOT NULL
) WITHOUT ROWID;
CREATE TABLE tariffa_calls (
    account      TEXT NOT NULL,
    id           TEXT NOT NULL, -- the carrier's, for the parent leg
    leg_id       TEXT NOT NULL,
    direction    TEXT NOT NULL,
    member       TEXT NOT NULL,
    rung         TEXT,
    caller       TEXT NOT NULL,
    called       TEXT NOT NULL,
    country      TEXT NOT NULL,
    at           TEXT NOT NULL,
    status       TEXT NOT NULL,
    reason       TEXT NOT NULL,
    time_limit   BIGINT NOT NULL,
    seconds      BIGINT NOT NULL,
    payer      TEXT NOT NULL,
    currency     TEXT NOT NULL,
    held         TEXT NOT NULL,
    amount       TEXT NOT NULL,
    price_source TEXT NOT NULL,
    explanation  TEXT NOT NULL,
    cost         TEXT NOT NULL,
    cost_source  TEXT NOT NULL,
    provisional  BOOLEAN NOT NULL,
    meter        TEXT NOT NULL,
    rate         TEXT NOT NULL,
    settled_at   TEXT,
    booked       BOOLEAN NOT NULL,
    PRIMARY KEY (account, id)
);
CREATE TABLE tariffa_call_sids (
    sid     TEXT NOT NULL PRIMARY KEY,
    account TEXT NOT NULL
) WITHOUT ROWID;
CREATE TABLE tariffa_billed_periods (
    account      TEXT NOT NULL,
    period_start TEXT NOT NULL,
    period_end   TEXT NOT NULL,
    watched      BOOLEAN NOT NULL,
    billed       TEXT NOT NULL,
    PRIMARY KEY (account, period_start, period_end)
);
CREATE TABLE tariffa_settings (
    id       INTEGER NOT NULL PRIMARY KEY CHECK (id = 1),
    settings TEXT NOT NULL
) WITHOUT ROWID;
CREATE TABLE tariffa_overage_runs (
    meter TEXT NOT NULL,
    month TEXT NOT NULL,
    terms TEXT NOT NULL,
    PRIMARY KEY (meter, month)
) WITHOUT ROWID;
CREATE TABLE tariffa_usage_corrections (
    account   TEXT NOT NULL,
    meter     TEXT NOT NULL,
    id        TEXT NOT NULL,
    number    INTEGER NOT NULL,   -- from 1 within the event
    corrected TEXT NOT NULL,
    PRIMARY KEY (account, meter, id, number)
) WITHOUT ROWID;
CREATE TABLE tariffa_barred_cards (
    card TEXT NOT NULL PRIMARY KEY -- the processor's name and its ID of the card
) WITHOUT ROWID;
CREATE TABLE tariffa_requests (
    account TEXT NOT NULL,
    id      TEXT NOT NULL,
    record  TEXT NOT NULL,
    at      TEXT NOT NULL,
    running BOOLEAN NOT NULL,
    PRIMARY KEY (account, id)
);
INSERT INTO tariffa_accounts VALUES ('acme', 'organization', 'ada', '{"name":"acme Ltd","email":"acme@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}}', 'USD', 'Europe/Rome', 0, '2026-03-01T09:00:00.000000Z', NULL, NULL, '');
INSERT INTO tariffa_accounts VALUES ('erased', 'organization', '', '{"name":""}', 'USD', 'Europe/Rome', 0, '2026-03-01T09:00:00.000000Z', '2026-03-01T09:00:00.000000Z', '2026-03-01T09:00:00.000000Z', '');
INSERT INTO tariffa_accounts VALUES ('globex', 'organization', 'ada', '{"name":"globex Ltd","email":"globex@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}}', 'USD', 'Europe/Rome', 0, '2026-03-01T09:00:00.000000Z', NULL, NULL, '');
INSERT INTO tariffa_accounts VALUES ('initech', 'organization', 'ada', '{"name":"initech Ltd","email":"initech@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}}', 'USD', 'Europe/Rome', 0, '2026-03-01T09:00:00.000000Z', NULL, NULL, '');
INSERT INTO tariffa_accounts VALUES ('insolvent', 'organization', 'ada', '{"name":""}', 'USD', 'Europe/Rome', 0, '2026-03-01T11:00:00.000000Z', NULL, NULL, '');
INSERT INTO tariffa_accounts VALUES ('invoiced', 'organization', 'ada', '{"name":"Invoiced Ltd"}', 'USD', 'Europe/Rome', 0, '2026-11-03T08:00:00.000000Z', NULL, NULL, '');
INSERT INTO tariffa_accounts VALUES ('robbed', 'organization', 'ada', '{"name":""}', 'USD', 'Europe/Rome', 0, '2026-11-03T08:00:00.000000Z', NULL, NULL, '');
INSERT INTO tariffa_accounts VALUES ('yen', 'personal', 'bo', '{"name":""}', 'JPY', 'Asia/Tokyo', 0, '2026-03-01T09:00:00.000000Z', NULL, NULL, '');
INSERT INTO tariffa_backfills VALUES ('globex', 'WJ4RT3CBZNVJXJIR46PN2EDSY2', '2026-03-10T09:00:00.000000Z', '2026-03-10T09:00:00.000000Z');
INSERT INTO tariffa_barred_cards VALUES ('pm_00000066');
INSERT INTO tariffa_billed_periods VALUES ('globex', '2026-02-28T23:00:00.000000Z', '2026-03-31T22:00:00.000000Z', 0, '{"window":{"start":"2026-02-28T23:00:00Z","end":"2026-03-31T22:00:00Z"},"charges":{"arrears/49":{"amount":"49","days":"1111111111111111111111111111111","lines":[{"invoice":"inv_2e007fa0d28b2d77224150cd","bill":2,"index":0,"group":1}]},"meter/requests":{"amount":"2.5","used":"2500","lines":[{"invoice":"inv_2e007fa0d28b2d77224150cd","bill":2,"index":1,"group":1}]}},"offers":[{"coupon":{"code":"WELCOME","percent":"20","duration":"once"},"taken":{"inv_2e007fa0d28b2d77224150cd":"10.3"},"counted":true}],"groups":[{"offers":[0],"amount":{"inv_2e007fa0d28b2d77224150cd":"51.5"}}],"discount":{"inv_2e007fa0d28b2d77224150cd":"10.3"}}');
INSERT INTO tariffa_billed_periods VALUES ('globex', '2026-03-31T22:00:00.000000Z', '2026-04-30T22:00:00.000000Z', 0, '{"window":{"start":"2026-03-31T22:00:00Z","end":"2026-04-30T22:00:00Z"},"charges":{"arrears/49":{"amount":"49","days":"111111111111111111111111111111","lines":[{"invoice":"inv_9aa19771929b0a8b289c48d2","bill":3,"index":0}]},"meter/requests":{"amount":"0"}}}');
INSERT INTO tariffa_billed_periods VALUES ('globex', '2026-04-30T22:00:00.000000Z', '2026-05-31T22:00:00.000000Z', 0, '{"window":{"start":"2026-04-30T22:00:00Z","end":"2026-05-31T22:00:00Z"},"charges":{"arrears/49":{"amount":"49","days":"1111111111111111111111111111111","lines":[{"invoice":"inv_41af295fae9f1eb7f59e4bf1","bill":4,"index":0}]},"meter/requests":{"amount":"0"}}}');
INSERT INTO tariffa_billed_periods VALUES ('globex', '2026-05-31T22:00:00.000000Z', '2026-06-30T22:00:00.000000Z', 0, '{"window":{"start":"2026-05-31T22:00:00Z","end":"2026-06-30T22:00:00Z"},"charges":{"arrears/49":{"amount":"49","days":"111111111111111111111111111111","lines":[{"invoice":"inv_e84bac75dfdb2ccebd33b132","bill":5,"index":0}]},"meter/requests":{"amount":"0"}}}');
INSERT INTO tariffa_billed_periods VALUES ('globex', '2026-06-30T22:00:00.000000Z', '2026-07-31T22:00:00.000000Z', 0, '{"window":{"start":"2026-06-30T22:00:00Z","end":"2026-07-31T22:00:00Z"},"charges":{"arrears/49":{"amount":"49","days":"1111111111111111111111111111111","lines":[{"invoice":"inv_2e5738649ef9465871ad052b","bill":6,"index":0}]},"meter/requests":{"amount":"0"}}}');
INSERT INTO tariffa_billed_periods VALUES ('globex', '2026-07-31T22:00:00.000000Z', '2026-08-31T22:00:00.000000Z', 1, '{"window":{"start":"2026-07-31T22:00:00Z","end":"2026-08-31T22:00:00Z"},"charges":{"arrears/49":{"amount":"49","days":"1111111111111111111111111111111","lines":[{"invoice":"inv_e58157740d9ac8ddddbba2b5","bill":7,"index":0}]},"meter/requests":{"amount":"0"}},"watched":true}');
INSERT INTO tariffa_billed_periods VALUES ('globex', '2026-08-31T22:00:00.000000Z', '2026-09-30T22:00:00.000000Z', 1, '{"window":{"start":"2026-08-31T22:00:00Z","end":"2026-09-30T22:00:00Z"},"charges":{"arrears/49":{"amount":"49","days":"111111111111111111111111111111","lines":[{"invoice":"inv_fc4c842630a9cc01c4c53334","bill":8,"index":0}]},"meter/requests":{"amount":"0"}},"watched":true}');
INSERT INTO tariffa_billed_periods VALUES ('globex', '2026-09-30T22:00:00.000000Z', '2026-10-31T23:00:00.000000Z', 1, '{"window":{"start":"2026-09-30T22:00:00Z","end":"2026-10-31T23:00:00Z"},"charges":{"arrears/49":{"amount":"49","days":"1111111111111111111111111111111","lines":[{"invoice":"inv_0a5638a30f0589e77101d0f8","bill":9,"index":0}]},"meter/requests":{"amount":"0"}},"watched":true}');
INSERT INTO tariffa_billed_periods VALUES ('globex', '2026-10-31T23:00:00.000000Z', '2026-11-30T23:00:00.000000Z', 0, '{"window":{"start":"2026-10-31T23:00:00Z","end":"2026-11-30T23:00:00Z"}}');
INSERT INTO tariffa_books VALUES ('acme', 'USD', 25, '702a71300abad2f6225457a498e11c6f0be4aaed0bb7023b3c1f09c0e866d41c', '{"wallet":"-69.015432109","grants":"-3","revenue":"-2.073767891","cash":"70","promotions":"4.0892"}', '8.72', 414979548371896342);
INSERT INTO tariffa_books VALUES ('erased', 'USD', 0, '', '{}', '0', 523706606924880431);
INSERT INTO tariffa_books VALUES ('globex', 'USD', 27, '12ae52aa6abf501146ca9c230f6894c2511826de4531057a6ab94400f029da4e', '{"receivable":"414.94","revenue":"-574.94","tax":"-46","cash":"206"}', '0', 45853835701839954);
INSERT INTO tariffa_books VALUES ('initech', 'USD', 9, 'ebd109b8a49be03cb368e3461232be69ba3a3a9a7814d096a6b2038234008b4c', '{"receivable":"66.03","revenue":"-62.46","tax":"-4.8","cash":"1.23"}', '0', 393412693714314621);
INSERT INTO tariffa_books VALUES ('insolvent', 'USD', 8, 'a2a805bc07ca4a8f0aaaa11ce88728a1cbbce83424af588a48bce969dfbcf5e0', '{"revenue":"-19","tax":"-8","cash":"27"}', '0', 277013246580380788);
INSERT INTO tariffa_books VALUES ('invoiced', 'USD', 3, '69364fa3e0bf23fe993e67a2a9b6d8abdef70c130ee3d30ca757d22eb3e27c2d', '{"receivable":"3.24","revenue":"-6","tax":"-0.48","cash":"3.24"}', '0', 139590922293510912);
INSERT INTO tariffa_books VALUES ('robbed', 'USD', 0, '', '{}', '0', 247146106483808540);
INSERT INTO tariffa_books VALUES ('yen', 'JPY', 2, '2ad072285ceb83c725e188a03d0efbeb20ebf0334408515fc4805b158691ccac', '{"wallet":"-350","revenue":"350"}', '0', 217433432505289983);
INSERT INTO tariffa_call_sids VALUES ('CA7e570000000000000000000000000006', 'acme');
INSERT INTO tariffa_call_sids VALUES ('CA7e570000000000000000000000000008', 'acme');
INSERT INTO tariffa_caller_ids VALUES ('acme', '+13125550150', '{"account":"acme","phone":"+13125550150","label":"Desk","status":"pending","tried_at":"2026-03-01T09:00:00Z","nonce":"JV6TTBWYQKKOO4ADXRFLNHFRRN","tries":["2026-03-01T09:00:00Z"]}');
INSERT INTO tariffa_calls VALUES ('acme', 'CA7e570000000000000000000000000006', 'CA7e570000000000000000000000000007', 'outbound', 'bo', 'null', '+14155550142', '+12025550117', 'US', '2026-03-01T09:00:00.000000Z', 'completed', '', 14400, 95, 'wallet', 'USD', '0', '0.056', 'carrier', '95 s at the final price for this route = 0.056', '0.028', 'carrier', 0, 'calls', '{"carrier":"0.014","retail":"0.028","terms":{"markup":"2","first":60,"increment":60,"connect_fee":"0","rounding":"up","places":9}}', '2026-03-01T09:00:00.000000Z', 1);
INSERT INTO tariffa_calls VALUES ('acme', 'CA7e570000000000000000000000000008', '', 'outbound', 'bo', 'null', '+14155550142', '+12025550117', 'US', '2026-11-03T09:00:00.000000Z', 'in_progress', '', 14400, 0, 'wallet', 'USD', '6.72', '0', '', '', '0', '', 0, 'calls', '{"carrier":"0.014","retail":"0.028","terms":{"markup":"2","first":60,"increment":60,"connect_fee":"0","rounding":"up","places":9}}', NULL, 0);
INSERT INTO tariffa_counters VALUES ('acme', 'USD', 'wallet.grant/lapses', '0');
INSERT INTO tariffa_counters VALUES ('acme', 'USD', 'wallet.grant/unspent', '3');
INSERT INTO tariffa_counters VALUES ('acme', 'USD', 'wallet.lapsed/2026-03-08T09:00:00.000000/lapses', '3.9108');
INSERT INTO tariffa_counters VALUES ('acme', 'USD', 'wallet.quantity/2026-03/lookups', '150');
INSERT INTO tariffa_counters VALUES ('acme', 'USD', 'wallet.refunded/4', '0.25');
INSERT INTO tariffa_counters VALUES ('acme', 'USD', 'wallet.spend/2026-03/bo', '1.057167891');
INSERT INTO tariffa_counters VALUES ('acme', 'USD', 'wallet.spend/2026-11/bo', '6.72');
INSERT INTO tariffa_counters VALUES ('globex', 'USD', 'quota.notified/1772319600/exports', '100');
INSERT INTO tariffa_counters VALUES ('globex', 'USD', 'quota.notified/1772319600/requests', '100');
INSERT INTO tariffa_counters VALUES ('globex', 'USD', 'quota.packs/1772319600/exports', '5');
INSERT INTO tariffa_counters VALUES ('globex', 'USD', 'quota.reserved/1772319600/exports', '0');
INSERT INTO tariffa_counters VALUES ('globex', 'USD', 'quota.reserved/1793487600/exports', '2');
INSERT INTO tariffa_counters VALUES ('globex', 'USD', 'quota.used/1772319600/exports', '9');
INSERT INTO tariffa_document_numbers VALUES ('', 'CN', 2026, 2);
INSERT INTO tariffa_document_numbers VALUES ('', 'INV', 2026, 16);
INSERT INTO tariffa_entries VALUES ('yen', 'JPY', 1, 'wallet.adjustment', 'opening', 'adjustment', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-500","revenue":"500"},"legs":[{"bucket":"revenue","amount":"500"},{"bucket":"wallet","amount":"-500"}],"actor":"sam","memo":"Opening balance","terms":{"amount":"500"}}', '99fe829dc0b67a0c0877460f0beff82e94987a94f0227a18e633b0fba4436f72');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 1, 'wallet.top_up', 'cs_test_00000002', 'top_up', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-100","cash":"100"},"legs":[{"bucket":"cash","amount":"100"},{"bucket":"wallet","amount":"-100"}],"memo":"Top-up RCT-9A1B-788A-AB10-9300","terms":{"cash":"100","discount":"0"}}', '776e614a4348476d03af0d80869d12e0c8aea329a41201b82b15baf3ac349945');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 2, 'wallet.payment_refund', 're_00000009', 'payment_refund', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-90","cash":"90"},"legs":[{"bucket":"cash","amount":"-10"},{"bucket":"wallet","amount":"10"}],"actor":"sam","memo":"Refund of RCT-9A1B-788A-AB10-9300","terms":{"cash":"-10","discount":"0"}}', 'ea31ff68b77a7869155bf4ab936f8f528f67008b5052409f60a65856e993261c');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 3, 'wallet.dispute', 'dp_00000011', 'dispute', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-70","cash":"70"},"legs":[{"bucket":"cash","amount":"-20"},{"bucket":"wallet","amount":"20"}],"memo":"Chargeback of RCT-9A1B-788A-AB10-9300","terms":{"cash":"-20","discount":"0"}}', '66b63fb5fac96b2d1a97d2568a826cc03bfd84d39d5adc01e6eeb9f900c88647');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 4, 'wallet.charge', 'order-1', 'charge', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-68.765432109","revenue":"-1.234567891","cash":"70"},"legs":[{"bucket":"wallet","amount":"1.234567891"},{"bucket":"revenue","amount":"-1.234567891"}],"memo":"It''s \"quoted\" \\ 5 × ü; --","terms":{"amount":"1.234567891","member":"bo"},"counts":[{"counter":"wallet.spend/2026-03/bo","delta":"1.234567891"}]}', 'abc6bff42eaf8e866f1603ce1b7fdb1a19160a52c8a5b89c6f1da50824b93129');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 5, 'wallet.grant', 'lapses', 'grant', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-68.765432109","grants":"-5","revenue":"-1.234567891","cash":"70","promotions":"5"},"legs":[{"bucket":"promotions","amount":"5"},{"bucket":"grants","amount":"-5"}],"actor":"sam","terms":{"amount":"5","expires_at":"2026-03-08T09:00:00Z","priority":"0"},"counts":[{"counter":"wallet.grant/lapses","delta":"5"}]}', '9d15e2f5b41351ce22b94ec80b2dd3643c0951e1d34ffa85cb824726cd2efb5e');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 6, 'wallet.charge/lookups', 'lookup-1', 'charge', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-68.765432109","grants":"-4.75","revenue":"-1.484567891","cash":"70","promotions":"5"},"legs":[{"bucket":"grants","amount":"0.25"},{"bucket":"revenue","amount":"-0.25"}],"terms":{"meter":"lookups","quantity":"150"},"notes":{"explanation":"tier 1: 100 x 0.002 = 0.2\ntier 2: 50 x 0.001 = 0.05\ntotal: 0.25"},"counts":[{"counter":"wallet.quantity/2026-03/lookups","delta":"150"},{"counter":"wallet.grant/lapses","delta":"-0.25"}]}', '64db58fea19392d07e98384d46b713c7e8c85e454354c082d2faa4430ed75547');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 7, 'wallet.refund', 'return-1', 'refund', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-4.75","revenue":"-1.234567891","cash":"70","promotions":"5"},"legs":[{"bucket":"revenue","amount":"0.25"},{"bucket":"wallet","amount":"-0.25"}],"actor":"sam","terms":{"amount":"0.25","charge":"order-1"},"notes":{"member":"bo"},"counts":[{"counter":"wallet.spend/2026-03/bo","delta":"-0.25"},{"counter":"wallet.refunded/4","delta":"0.25"}]}', '72b31a547d7383e8a2c85a3f56025f00104cd7e7da056be39d9827a4238a908d');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 8, 'wallet.hold', 'released', 'hold', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-4.75","revenue":"-1.234567891","cash":"70","promotions":"5"},"held":"1","terms":{"amount":"1"},"opens":{"for":86400000000000,"amount":"1"}}', '68820ef295bb40eaceae79d94f72a14f3c0debb8a631aecc500c01a6d8bec949');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 9, 'wallet.hold', 'captured', 'hold', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-4.75","revenue":"-1.234567891","cash":"70","promotions":"5"},"held":"2","terms":{"amount":"1"},"opens":{"for":86400000000000,"amount":"1"}}', 'acfc8f31009227b8b6f6f105a6f11866a78c50b8135931bfc45102919d6eb68d');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 10, 'wallet.hold', 'expires', 'hold', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-4.75","revenue":"-1.234567891","cash":"70","promotions":"5"},"held":"3","terms":{"amount":"1"},"opens":{"for":86400000000000,"amount":"1"}}', '1920faaf8b294c067bb0f0cf73163002f3ec74f80c67411e3217d32b40af47f9');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 11, 'wallet.hold/release', 'released', 'release', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-4.75","revenue":"-1.234567891","cash":"70","promotions":"5"},"held":"2","closes":{"reference":"released","source":"wallet.hold"}}', '8eb14d3158bc378a9f97d999e472ce238f80decadaad2e5ecea8d2b7f7c0308d');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 12, 'wallet.charge', 'order-2', 'charge', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-4","revenue":"-1.984567891","cash":"70","promotions":"5"},"legs":[{"bucket":"grants","amount":"0.75"},{"bucket":"revenue","amount":"-0.75"}],"held":"1","terms":{"amount":"0.75","captures":"captured"},"counts":[{"counter":"wallet.grant/lapses","delta":"-0.75"}],"closes":{"reference":"captured","source":"wallet.hold"}}', 'a4044201809fda9bc20020d48066ee110c6f1c3108284c9a26a02b51ee66b259');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 13, 'number_checkout', 'cs_test_00000016', 'number_payment', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-4","revenue":"-3.934567891","cash":"71.95","promotions":"5"},"legs":[{"bucket":"cash","amount":"1.95"},{"bucket":"revenue","amount":"-1.95"}],"held":"1","terms":{"order":"3dbd81ff3bb7fb76697723bf468f33b1"}}', '6a227a610db3f55b76518ebf9a31beda35a02db9099d3dd3a20571e81dad80f8');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 14, 'number_refund', 're_00000028', 'number_refund', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-4","revenue":"-3.484567891","cash":"71.5","promotions":"5"},"legs":[{"bucket":"cash","amount":"-0.45"},{"bucket":"revenue","amount":"0.45"}],"held":"1","terms":{"order":"3dbd81ff3bb7fb76697723bf468f33b1"}}', '499a89e47cf74d06b392411f0942dfea0cd39859c0006776e1fae85e78438f2b');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 15, 'number_dispute', 'dp_00000030', 'number_dispute', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-4","revenue":"-1.984567891","cash":"70","promotions":"5"},"legs":[{"bucket":"cash","amount":"-1.5"},{"bucket":"revenue","amount":"1.5"}],"held":"1","terms":{"order":"3dbd81ff3bb7fb76697723bf468f33b1"}}', '3a1514807c6682ffe6fd7f9d706214cc307d53db7a1960e041016fbf81174588');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 16, 'wallet.hold', 'sms/out_9deb880b43bdf6f465a0afb130aed71b/1', 'hold', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-4","revenue":"-1.984567891","cash":"70","promotions":"5"},"held":"1.0166","terms":{"amount":"0.0166","member":"bo","meter":"sms"},"opens":{"for":86400000000000,"amount":"0.0166","counts":[{"counter":"wallet.spend/2026-03/bo","delta":"0.0166"}]}}', 'c5a0f45c94623de31bccf6340dbe54494c10db5cf9b10ae7943a42c21e3ccd35');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 17, 'wallet.charge/sms', 'SM7e570000000000000000000000000004', 'charge', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-3.9834","revenue":"-2.001167891","cash":"70","promotions":"5"},"legs":[{"bucket":"grants","amount":"0.0166"},{"bucket":"revenue","amount":"-0.0166"}],"held":"1","memo":"SMS sent","terms":{"amount":"0.0166","captures":"sms/out_9deb880b43bdf6f465a0afb130aed71b/1","member":"bo","meter":"sms","properties":"country=US","quantity":"1"},"notes":{"explanation":"US outbound: 1 segment x 0.0166 = 0.0166"},"counts":[{"counter":"wallet.grant/lapses","delta":"-0.0166"},{"counter":"wallet.spend/2026-03/bo","delta":"0.0166"}],"closes":{"reference":"sms/out_9deb880b43bdf6f465a0afb130aed71b/1","source":"wallet.hold"}}', 'acae331cfd5f2960742024e72bdb065f23b163e876cbe37fa7b4bb61b2731bcf');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 18, 'wallet.charge/sms_inbound', 'SM7e570000000000000000000000000005', 'charge', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-3.9668","revenue":"-2.017767891","cash":"70","promotions":"5"},"legs":[{"bucket":"grants","amount":"0.0166"},{"bucket":"revenue","amount":"-0.0166"}],"held":"1","memo":"SMS received","terms":{"amount":"0.0166","meter":"sms_inbound","properties":"country=US","quantity":"1"},"notes":{"explanation":"US inbound: 1 segment x 0.0166 = 0.0166"},"counts":[{"counter":"wallet.grant/lapses","delta":"-0.0166"}]}', 'b32e6a0ac97321b3ae6bf2d73dce03aa22f99f462c6bc0324946c0b610882917');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 19, 'wallet.hold', 'call/CA7e570000000000000000000000000006', 'hold', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-3.9668","revenue":"-2.017767891","cash":"70","promotions":"5"},"held":"7.72","memo":"Call to US","terms":{"amount":"6.72","member":"bo","meter":"calls"},"opens":{"for":100830000000000,"amount":"6.72","counts":[{"counter":"wallet.spend/2026-03/bo","delta":"6.72"}]}}', '96665d02e5b5c22270c3a5e712bd7fc9f625f10ea2f521f2c1b4accf3563a4ee');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 20, 'wallet.charge/calls', 'CA7e570000000000000000000000000006', 'charge', '2026-03-01T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-3.9108","revenue":"-2.073767891","cash":"70","promotions":"5"},"legs":[{"bucket":"grants","amount":"0.056"},{"bucket":"revenue","amount":"-0.056"}],"held":"1","memo":"Call to US","terms":{"amount":"0.056","captures":"call/CA7e570000000000000000000000000006","member":"bo","meter":"calls","quantity":"2"},"notes":{"explanation":"95 s, billed as 120 s at 0.028 a minute = 0.056"},"counts":[{"counter":"wallet.grant/lapses","delta":"-0.056"},{"counter":"wallet.spend/2026-03/bo","delta":"0.056"}],"closes":{"reference":"call/CA7e570000000000000000000000000006","source":"wallet.hold"}}', '19e0066b72a375bc85464c7a3d487e92669daff93a2d92377a6f1792855cf5b1');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 1, 'quota.use/exports', 'export-1', 'quota_use', '2026-03-01T09:00:00.000000Z', '{"balances":{},"terms":{"quantity":"9"},"counts":[{"counter":"quota.used/1772319600/exports","delta":"9"},{"counter":"quota.notified/1772319600/exports","delta":"80"}]}', 'a0e9b39a68d33cd7bb1441092347bdaf5edf83d22b81364693ef174614f65d26');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 2, 'quota.use/exports', 'miscounted', 'quota_use', '2026-03-01T09:00:00.000000Z', '{"balances":{},"terms":{"properties":"format=csv","quantity":"1"},"counts":[{"counter":"quota.used/1772319600/exports","delta":"1"},{"counter":"quota.notified/1772319600/exports","delta":"20"}]}', 'c41d3a2acec8e3a522762cba80643dd488d889812083d53cce7648390eaecbe8');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 3, 'quota.back/exports', 'miscounted', 'quota_return', '2026-03-01T09:00:00.000000Z', '{"balances":{},"counts":[{"counter":"quota.used/1772319600/exports","delta":"-1"}]}', 'cf7077d67e09ebdb853bed2af6dc54668d082fb4cbb2baeac7c9af856e37b20b');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 4, 'quota.threshold/1772319600/100', 'requests', 'quota_threshold', '2026-03-01T11:00:00.000000Z', '{"balances":{},"counts":[{"counter":"quota.notified/1772319600/requests","delta":"100"}]}', 'fa77aa3db97f40c10e12c177e9ed998c6582820ccb331d8144bc967a3226908e');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 5, 'quota.pack', 'pack-1', 'quota_pack', '2026-03-01T11:00:00.000000Z', '{"balances":{},"actor":"sam","terms":{"meter":"exports","quantity":"5"},"counts":[{"counter":"quota.packs/1772319600/exports","delta":"5"}]}', 'dc0092e0de1d045cc17c6c40041ba1bf27ed012473cb058c8a2211d889a88aac');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 6, 'quota.reserve', 'export-2', 'quota_reserve', '2026-03-01T11:00:00.000000Z', '{"balances":{},"terms":{"meter":"exports","quantity":"1"},"opens":{"for":900000000000,"counts":[{"counter":"quota.reserved/1772319600/exports","delta":"1"}]}}', '3cdc3cf31611d168a5326768844efe3fc680f8c0b37d2a6b9523ff928290dc75');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 7, 'quota.use/exports', 'export-2', 'quota_use', '2026-03-01T11:00:00.000000Z', '{"balances":{},"terms":{"quantity":"1"},"counts":[{"counter":"quota.used/1772319600/exports","delta":"1"}],"closes":{"reference":"export-2","source":"quota.reserve"}}', '7e1c8384ad0c5b42853ccda1461cc04288991d2327275e305febb405519a2e1d');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 8, 'quota.back/exports', 'export-2', 'quota_return', '2026-03-01T11:00:00.000000Z', '{"balances":{},"counts":[{"counter":"quota.used/1772319600/exports","delta":"-1"}]}', 'dfb8861f800a2dfc318ff69f30d600c23d3cfd5edc6bc408d493730ad7526622');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 9, 'invoice/inv_aa4c72e8191536f15a15de3e', 'INV-2026-0001', 'invoice', '2026-03-01T11:00:00.000000Z', '{"balances":{"receivable":"32.4","revenue":"-30","tax":"-2.4"},"legs":[{"bucket":"receivable","amount":"32.4"},{"bucket":"revenue","amount":"-30"},{"bucket":"tax","amount":"-2.4"}],"actor":"sam","terms":{"invoice":"inv_aa4c72e8191536f15a15de3e","number":"INV-2026-0001"}}', '7446ea1e267e6c11f9f67fb3b1a8fe80b0e79059f43163f435b11e39df373f3a');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 10, 'invoice_void/inv_aa4c72e8191536f15a15de3e', 'INV-2026-0001', 'invoice_void', '2026-03-01T11:00:00.000000Z', '{"balances":{},"legs":[{"bucket":"receivable","amount":"-32.4"},{"bucket":"revenue","amount":"30"},{"bucket":"tax","amount":"2.4"}],"actor":"sam","memo":"Issued twice","terms":{"invoice":"inv_aa4c72e8191536f15a15de3e","number":"INV-2026-0001"}}', 'e3144d5e6917f3338969afb8c0e85a5bc857973eca62308b4398e2d7cf8016d9');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 11, 'invoice/inv_cb59a1febac469a74f8b6fae', 'INV-2026-0002', 'invoice', '2026-03-01T11:00:00.000000Z', '{"balances":{"receivable":"86.4","revenue":"-80","tax":"-6.4"},"legs":[{"bucket":"receivable","amount":"86.4"},{"bucket":"revenue","amount":"-80"},{"bucket":"tax","amount":"-6.4"}],"actor":"sam","terms":{"invoice":"inv_cb59a1febac469a74f8b6fae","number":"INV-2026-0002"}}', '88d75f257eba6bcbc6d93b8bad2c4358b33816a1c8ac21954e4360077573f1da');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 12, 'invoice_payment/inv_cb59a1febac469a74f8b6fae', 'wire-1', 'invoice_payment', '2026-03-01T11:00:00.000000Z', '{"balances":{"revenue":"-80","tax":"-6.4","cash":"86.4"},"legs":[{"bucket":"cash","amount":"86.4"},{"bucket":"receivable","amount":"-86.4"}],"actor":"sam","terms":{"invoice":"inv_cb59a1febac469a74f8b6fae","number":"INV-2026-0002"}}', '5b269b5dbe7b122c66de4d9d425f4b7543da31a2c2ce12832e9e4ef9680ba72a');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 13, 'invoice/inv_7b56bf8ca4e3ad368881d4da', 'INV-2026-0003', 'invoice', '2026-03-01T11:00:00.000000Z', '{"balances":{"receivable":"129.6","revenue":"-200","tax":"-16","cash":"86.4"},"legs":[{"bucket":"receivable","amount":"129.6"},{"bucket":"revenue","amount":"-120"},{"bucket":"tax","amount":"-9.6"}],"actor":"sam","terms":{"invoice":"inv_7b56bf8ca4e3ad368881d4da","number":"INV-2026-0003"}}', '9edd171fd498a00e9d617ac0390fdee8ab877c39104e96bde5e859faeb821d71');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 14, 'invoice_payment/inv_7b56bf8ca4e3ad368881d4da', 'tariffa/pi_00000041', 'invoice_payment', '2026-03-01T11:00:00.000000Z', '{"balances":{"revenue":"-200","tax":"-16","cash":"216"},"legs":[{"bucket":"cash","amount":"129.6"},{"bucket":"receivable","amount":"-129.6"}],"actor":"tariffa","terms":{"invoice":"inv_7b56bf8ca4e3ad368881d4da","number":"INV-2026-0003"}}', 'cdd4ec4b4d8d29158722efcba8770b6319f572dd59c3d55c8f943ce2166ef5be');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 15, 'credit_note/inv_7b56bf8ca4e3ad368881d4da', 'CN-2026-0001', 'credit_note', '2026-03-01T11:00:00.000000Z', '{"balances":{"receivable":"-10","revenue":"-190.74","tax":"-15.26","cash":"216"},"legs":[{"bucket":"receivable","amount":"-10"},{"bucket":"revenue","amount":"9.26"},{"bucket":"tax","amount":"0.74"}],"actor":"sam","memo":"Outage","terms":{"invoice":"inv_7b56bf8ca4e3ad368881d4da","number":"INV-2026-0003"}}', '66cc2028e46b6e87cf52339998d7397dccfb46e271f9c123a9d1a8a1c6ea834e');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 16, 'invoice_refund/inv_7b56bf8ca4e3ad368881d4da', 'tariffa/re_00000045', 'invoice_refund', '2026-03-01T11:00:00.000000Z', '{"balances":{"revenue":"-190.74","tax":"-15.26","cash":"206"},"legs":[{"bucket":"cash","amount":"-10"},{"bucket":"receivable","amount":"10"}],"actor":"tariffa","terms":{"invoice":"inv_7b56bf8ca4e3ad368881d4da","number":"INV-2026-0003"}}', '85eeb75314e76fb803a164e15f523b938c57d1e870542004b1b2e475137fcf4e');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 17, 'invoice_dispute/inv_7b56bf8ca4e3ad368881d4da', 'tariffa/dp_00000047', 'invoice_dispute', '2026-03-01T11:00:00.000000Z', '{"balances":{"receivable":"15","revenue":"-190.74","tax":"-15.26","cash":"191"},"legs":[{"bucket":"cash","amount":"-15"},{"bucket":"receivable","amount":"15"}],"actor":"tariffa","terms":{"invoice":"inv_7b56bf8ca4e3ad368881d4da","number":"INV-2026-0003"}}', 'ba3327fe90e79ab13d9c578682033edc9e851ea4b5844d29a7b8a1188d1c29ca');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 18, 'invoice_dispute/inv_7b56bf8ca4e3ad368881d4da', 'tariffa/dp_00000047/reinstated', 'invoice_dispute', '2026-03-01T11:00:00.000000Z', '{"balances":{"revenue":"-190.74","tax":"-15.26","cash":"206"},"legs":[{"bucket":"cash","amount":"15"},{"bucket":"receivable","amount":"-15"}],"actor":"tariffa","terms":{"invoice":"inv_7b56bf8ca4e3ad368881d4da","number":"INV-2026-0003"}}', 'be4b1134044f400a6dfdab725f0662d4ceac59503c22d990d0a071cbfaf46a2a');
INSERT INTO tariffa_entries VALUES ('insolvent', 'USD', 1, 'wallet.top_up', 'cs_test_00000055', 'top_up', '2026-03-01T11:00:00.000000Z', '{"balances":{"wallet":"-25","tax":"-2","cash":"27"},"legs":[{"bucket":"cash","amount":"27"},{"bucket":"wallet","amount":"-25"},{"bucket":"tax","amount":"-2"}],"memo":"Top-up RCT-3EE8-4C7C-5EC4-71D3","terms":{"cash":"27","discount":"0","taxed_on":"inv_72b1943c877b6dd38888b9d5"}}', 'f80be6ed6bcbdf65d81a4178a7f5948870b54d1eba5740eb092ec8b2c197b083');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 21, 'wallet.hold/expiry', 'expires', 'expiry', '2026-04-02T22:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-3.9108","revenue":"-2.073767891","cash":"70","promotions":"5"},"closes":{"reference":"expires","source":"wallet.hold"}}', 'fdc73c5272056b0cc4325f68ac9830f77366ee8b58d4bf699e9e4cfe9f576133');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 22, 'wallet.grant_expiry', '22', 'grant_expiry', '2026-04-02T22:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","revenue":"-2.073767891","cash":"70","promotions":"1.0892"},"legs":[{"bucket":"promotions","amount":"-3.9108"},{"bucket":"grants","amount":"3.9108"}],"counts":[{"counter":"wallet.grant/lapses","delta":"-3.9108"},{"counter":"wallet.lapsed/2026-03-08T09:00:00.000000/lapses","delta":"3.9108"}]}', 'ea0cee2d38cc65f8c6af29a3f26894680b91873ddf786293f9e6d33a02cbe3a8');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 19, 'invoice/inv_2e007fa0d28b2d77224150cd', 'INV-2026-0005', 'invoice', '2026-04-02T22:00:00.000000Z', '{"balances":{"receivable":"44.5","revenue":"-231.94","tax":"-18.56","cash":"206"},"legs":[{"bucket":"receivable","amount":"44.5"},{"bucket":"revenue","amount":"-41.2"},{"bucket":"tax","amount":"-3.3"}],"actor":"tariffa","terms":{"invoice":"inv_2e007fa0d28b2d77224150cd","number":"INV-2026-0005"}}', '99aecc01e2448257070976726ad6b23122f977ed75702f09db54eca673937813');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 20, 'invoice/inv_9aa19771929b0a8b289c48d2', 'INV-2026-0006', 'invoice', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"97.42","revenue":"-280.94","tax":"-22.48","cash":"206"},"legs":[{"bucket":"receivable","amount":"52.92"},{"bucket":"revenue","amount":"-49"},{"bucket":"tax","amount":"-3.92"}],"actor":"tariffa","terms":{"invoice":"inv_9aa19771929b0a8b289c48d2","number":"INV-2026-0006"}}', 'ae3bb792b8b41bc30f67c9292b0ac54551dacb59b2a545dcc9f46dfe5af78040');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 21, 'invoice/inv_41af295fae9f1eb7f59e4bf1', 'INV-2026-0007', 'invoice', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"150.34","revenue":"-329.94","tax":"-26.4","cash":"206"},"legs":[{"bucket":"receivable","amount":"52.92"},{"bucket":"revenue","amount":"-49"},{"bucket":"tax","amount":"-3.92"}],"actor":"tariffa","terms":{"invoice":"inv_41af295fae9f1eb7f59e4bf1","number":"INV-2026-0007"}}', '581abcdf3770035fd6d22b671d832f56aa6d4e61aafadc4a1560d294419c0564');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 22, 'invoice/inv_e84bac75dfdb2ccebd33b132', 'INV-2026-0008', 'invoice', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"203.26","revenue":"-378.94","tax":"-30.32","cash":"206"},"legs":[{"bucket":"receivable","amount":"52.92"},{"bucket":"revenue","amount":"-49"},{"bucket":"tax","amount":"-3.92"}],"actor":"tariffa","terms":{"invoice":"inv_e84bac75dfdb2ccebd33b132","number":"INV-2026-0008"}}', '4e128145757fd14d0b946754f298d48bad193be2c614139cfe375eba8a46896a');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 23, 'invoice/inv_2e5738649ef9465871ad052b', 'INV-2026-0009', 'invoice', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"256.18","revenue":"-427.94","tax":"-34.24","cash":"206"},"legs":[{"bucket":"receivable","amount":"52.92"},{"bucket":"revenue","amount":"-49"},{"bucket":"tax","amount":"-3.92"}],"actor":"tariffa","terms":{"invoice":"inv_2e5738649ef9465871ad052b","number":"INV-2026-0009"}}', 'e557292c4ed0fc6e44e106f8afb2aeb2fb563b09e1790ea73e1ba77f4824ae95');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 24, 'invoice/inv_e58157740d9ac8ddddbba2b5', 'INV-2026-0010', 'invoice', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"309.1","revenue":"-476.94","tax":"-38.16","cash":"206"},"legs":[{"bucket":"receivable","amount":"52.92"},{"bucket":"revenue","amount":"-49"},{"bucket":"tax","amount":"-3.92"}],"actor":"tariffa","terms":{"invoice":"inv_e58157740d9ac8ddddbba2b5","number":"INV-2026-0010"}}', '7190270d26c1a79eaa875bd6b374f4f10ff80afb3adf08983fd7aca1041a8f25');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 25, 'invoice/inv_fc4c842630a9cc01c4c53334', 'INV-2026-0011', 'invoice', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"362.02","revenue":"-525.94","tax":"-42.08","cash":"206"},"legs":[{"bucket":"receivable","amount":"52.92"},{"bucket":"revenue","amount":"-49"},{"bucket":"tax","amount":"-3.92"}],"actor":"tariffa","terms":{"invoice":"inv_fc4c842630a9cc01c4c53334","number":"INV-2026-0011"}}', '5a97a7c22bb88542d8e5f6d08a7bc010fb316df9760586a0e938556ea1fb9702');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 26, 'invoice/inv_0a5638a30f0589e77101d0f8', 'INV-2026-0012', 'invoice', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"414.94","revenue":"-574.94","tax":"-46","cash":"206"},"legs":[{"bucket":"receivable","amount":"52.92"},{"bucket":"revenue","amount":"-49"},{"bucket":"tax","amount":"-3.92"}],"actor":"tariffa","terms":{"invoice":"inv_0a5638a30f0589e77101d0f8","number":"INV-2026-0012"}}', '5b45eb64802b5ea4002ba66f50315a6a0d03c212b004b101d17cd725a34354c6');
INSERT INTO tariffa_entries VALUES ('initech', 'USD', 1, 'overage', 'sms/2026-03/1/unpaid', 'overage_billed', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"1.23","revenue":"-1.23"},"legs":[{"bucket":"receivable","amount":"1.23"},{"bucket":"revenue","amount":"-1.23"}],"actor":"sam","terms":{"meter":"sms","month":"2026-03","revision":"1"}}', '507ba93f172b843b4a00ac0a4bb87601d076aa218d7bf12063034b20845e13ba');
INSERT INTO tariffa_entries VALUES ('initech', 'USD', 2, 'overage.request', 'bill-1', 'overage_request', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"1.23","revenue":"-1.23"},"actor":"sam","terms":{"confirmed":"0","meter":"sms","month":"2026-03","reference":"","revision":"0","status":"unpaid"},"notes":{"result":"1/1"}}', '18247a596a1a1ef7e64c72b9c873cb00c87bcf3a625907513b1bffd9a66699ae');
INSERT INTO tariffa_entries VALUES ('initech', 'USD', 3, 'overage', 'sms/2026-03/1/paid', 'overage_paid', '2026-11-03T08:00:00.000000Z', '{"balances":{"revenue":"-1.23","cash":"1.23"},"legs":[{"bucket":"receivable","amount":"-1.23"},{"bucket":"cash","amount":"1.23"}],"actor":"sam","memo":"As agreed","terms":{"meter":"sms","month":"2026-03","reference":"wire-2","revision":"1"}}', 'b8357501cd025ce076e17371695d05990d4799aa0c3817c8885a3776c7779625');
INSERT INTO tariffa_entries VALUES ('initech', 'USD', 4, 'overage', 'sms/2026-04/1/unpaid', 'overage_billed', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"1.23","revenue":"-2.46","cash":"1.23"},"legs":[{"bucket":"receivable","amount":"1.23"},{"bucket":"revenue","amount":"-1.23"}],"actor":"sam","terms":{"meter":"sms","month":"2026-04","revision":"1"}}', '2160ad22737ebae01966370ca85b9d82ba3a067f2756bd3ee2515c62c780851f');
INSERT INTO tariffa_entries VALUES ('initech', 'USD', 5, 'overage', 'sms/2026-04/1/waived', 'overage_waived', '2026-11-03T08:00:00.000000Z', '{"balances":{"revenue":"-1.23","cash":"1.23"},"legs":[{"bucket":"receivable","amount":"-1.23"},{"bucket":"revenue","amount":"1.23"}],"actor":"sam","memo":"As agreed","terms":{"meter":"sms","month":"2026-04","reference":"wire-2","revision":"1"}}', 'bbd897bb346a555d0dac6adc53dda542412d8cd25103f1f7550b67e961b75ba6');
INSERT INTO tariffa_entries VALUES ('initech', 'USD', 6, 'overage', 'sms/2026-05/1/unpaid', 'overage_billed', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"1.23","revenue":"-2.46","cash":"1.23"},"legs":[{"bucket":"receivable","amount":"1.23"},{"bucket":"revenue","amount":"-1.23"}],"actor":"sam","terms":{"meter":"sms","month":"2026-05","revision":"1"}}', '730bdab8474473f0e34a5fae545fbd29994b77301e25395ddd01e2dd700a0d7e');
INSERT INTO tariffa_entries VALUES ('initech', 'USD', 7, 'overage', 'sms/2026-05/1/voided', 'overage_voided', '2026-11-03T08:00:00.000000Z', '{"balances":{"revenue":"-1.23","cash":"1.23"},"legs":[{"bucket":"receivable","amount":"-1.23"},{"bucket":"revenue","amount":"1.23"}],"actor":"sam","memo":"As agreed","terms":{"meter":"sms","month":"2026-05","reference":"wire-2","revision":"1"}}', 'e956a1695a27b6908c529031bc834437fa927dab03bf770da2ac33e775134ce0');
INSERT INTO tariffa_entries VALUES ('initech', 'USD', 8, 'overage', 'sms/2026-05/2/unpaid', 'overage_billed', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"1.23","revenue":"-2.46","cash":"1.23"},"legs":[{"bucket":"receivable","amount":"1.23"},{"bucket":"revenue","amount":"-1.23"}],"actor":"sam","terms":{"meter":"sms","month":"2026-05","revision":"2"}}', '89d83c4b86afedffaf01e7b47db382c3b6b8c2d6a094070ee1d994ee8c91f68d');
INSERT INTO tariffa_entries VALUES ('invoiced', 'USD', 1, 'invoice/inv_852db46f2fa074b7086f638c', 'INV-2026-0013', 'invoice', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"3.24","revenue":"-3","tax":"-0.24"},"legs":[{"bucket":"receivable","amount":"3.24"},{"bucket":"revenue","amount":"-3"},{"bucket":"tax","amount":"-0.24"}],"actor":"sam","terms":{"invoice":"inv_852db46f2fa074b7086f638c","number":"INV-2026-0013"}}', 'dcf85b03b05971bc3f5827c3e00e9e3d3a2abaa9823ef2d6887e9133e6e26a01');
INSERT INTO tariffa_entries VALUES ('invoiced', 'USD', 2, 'invoice_payment/inv_852db46f2fa074b7086f638c', 'wire-3', 'invoice_payment', '2026-11-03T08:00:00.000000Z', '{"balances":{"revenue":"-3","tax":"-0.24","cash":"3.24"},"legs":[{"bucket":"cash","amount":"3.24"},{"bucket":"receivable","amount":"-3.24"}],"actor":"sam","terms":{"invoice":"inv_852db46f2fa074b7086f638c","number":"INV-2026-0013"}}', '446cd3aac66008006c16402d6791f4a3b448259367eefed2e9a8266f82e929af');
INSERT INTO tariffa_entries VALUES ('invoiced', 'USD', 3, 'invoice/inv_722b8f5af7a28ad759444766', 'INV-2026-0014', 'invoice', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"3.24","revenue":"-6","tax":"-0.48","cash":"3.24"},"legs":[{"bucket":"receivable","amount":"3.24"},{"bucket":"revenue","amount":"-3"},{"bucket":"tax","amount":"-0.24"}],"actor":"sam","terms":{"invoice":"inv_722b8f5af7a28ad759444766","number":"INV-2026-0014"}}', '69364fa3e0bf23fe993e67a2a9b6d8abdef70c130ee3d30ca757d22eb3e27c2d');
INSERT INTO tariffa_entries VALUES ('insolvent', 'USD', 2, 'invoice/inv_26cda2204e548b047095520d', 'INV-2026-0015', 'invoice', '2026-11-03T08:00:00.000000Z', '{"balances":{"wallet":"-25","receivable":"108","revenue":"-100","tax":"-10","cash":"27"},"legs":[{"bucket":"receivable","amount":"108"},{"bucket":"revenue","amount":"-100"},{"bucket":"tax","amount":"-8"}],"actor":"sam","terms":{"invoice":"inv_26cda2204e548b047095520d","number":"INV-2026-0015"}}', 'cfd64d78cc73f9ad78571d2ca04d7fcb37869b4348c3dd6ba9989275b30c6440');
INSERT INTO tariffa_entries VALUES ('insolvent', 'USD', 3, 'invoice_payment/inv_26cda2204e548b047095520d', 'wire-4', 'invoice_payment', '2026-11-03T08:00:00.000000Z', '{"balances":{"wallet":"-25","revenue":"-100","tax":"-10","cash":"135"},"legs":[{"bucket":"cash","amount":"108"},{"bucket":"receivable","amount":"-108"}],"actor":"sam","terms":{"invoice":"inv_26cda2204e548b047095520d","number":"INV-2026-0015"}}', 'f5e33e9e812ee58d75e7822fe78414dbc35caf72747c3e104762a8cbf981d2db');
INSERT INTO tariffa_entries VALUES ('insolvent', 'USD', 4, 'invoice_payment_reversal/inv_26cda2204e548b047095520d', 'wire-4', 'invoice_payment_reversal', '2026-11-03T08:00:00.000000Z', '{"balances":{"wallet":"-25","receivable":"108","revenue":"-100","tax":"-10","cash":"27"},"legs":[{"bucket":"receivable","amount":"108"},{"bucket":"cash","amount":"-108"}],"actor":"sam","memo":"Not theirs","terms":{"invoice":"inv_26cda2204e548b047095520d","number":"INV-2026-0015"}}', '09a430beac036af47d32dbc818a0665ab98b4068536c30bc3a50e5f15b80558a');
INSERT INTO tariffa_entries VALUES ('insolvent', 'USD', 5, 'invoice_write_off/inv_26cda2204e548b047095520d', '1', 'invoice_write_off', '2026-11-03T08:00:00.000000Z', '{"balances":{"wallet":"-25","revenue":"8","tax":"-10","cash":"27"},"legs":[{"bucket":"revenue","amount":"108"},{"bucket":"receivable","amount":"-108"}],"actor":"sam","memo":"Insolvent","terms":{"invoice":"inv_26cda2204e548b047095520d","number":"INV-2026-0015"}}', '1c20debd31680a262d910c2e77c33070d11d3cf8c09d09d74dec3f398fd4280d');
INSERT INTO tariffa_entries VALUES ('insolvent', 'USD', 6, 'wallet.tax_return', 'inv_72b1943c877b6dd38888b9d5/0', 'tax_return', '2026-11-03T08:00:00.000000Z', '{"balances":{"wallet":"-27","revenue":"8","tax":"-8","cash":"27"},"legs":[{"bucket":"wallet","amount":"-2"},{"bucket":"tax","amount":"2"}],"actor":"sam","memo":"Tax of INV-2026-0004, for invoice INV-2026-0015","terms":{"cash":"0","discount":"0","taxed_on":"inv_72b1943c877b6dd38888b9d5"}}', '78244a8b167c0cf2b3025047249c9dc21ab722d9700047430d76ca676fb5dd17');
INSERT INTO tariffa_entries VALUES ('insolvent', 'USD', 7, 'wallet.charge', 'tariffa/inv_26cda2204e548b047095520d/2', 'charge', '2026-11-03T08:00:00.000000Z', '{"balances":{"receivable":"-27","revenue":"8","tax":"-8","cash":"27"},"legs":[{"bucket":"wallet","amount":"27"},{"bucket":"receivable","amount":"-27"}],"memo":"Invoice INV-2026-0015","terms":{"amount":"27","into":"receivable"}}', 'e46b08d4a2be8b5761e231347a9ec5e3099aa4347535622d0d80cc0b7d5ee894');
INSERT INTO tariffa_entries VALUES ('insolvent', 'USD', 8, 'invoice_write_off/inv_26cda2204e548b047095520d', '2', 'invoice_write_off', '2026-11-03T08:00:00.000000Z', '{"balances":{"revenue":"-19","tax":"-8","cash":"27"},"legs":[{"bucket":"revenue","amount":"-27"},{"bucket":"receivable","amount":"27"}],"actor":"sam","terms":{"invoice":"inv_26cda2204e548b047095520d","number":"INV-2026-0015"}}', 'a2a805bc07ca4a8f0aaaa11ce88728a1cbbce83424af588a48bce969dfbcf5e0');
INSERT INTO tariffa_entries VALUES ('yen', 'JPY', 2, 'wallet.charge', 'order-1', 'charge', '2026-11-03T08:00:00.000000Z', '{"balances":{"wallet":"-350","revenue":"350"},"legs":[{"bucket":"wallet","amount":"150"},{"bucket":"revenue","amount":"-150"}],"terms":{"amount":"150"}}', '2ad072285ceb83c725e188a03d0efbeb20ebf0334408515fc4805b158691ccac');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 23, 'wallet.grant', 'unspent', 'grant', '2026-11-03T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-3","revenue":"-2.073767891","cash":"70","promotions":"4.0892"},"legs":[{"bucket":"promotions","amount":"3"},{"bucket":"grants","amount":"-3"}],"actor":"sam","terms":{"amount":"3","expires_at":"2026-11-05T09:00:00Z","priority":"1"},"counts":[{"counter":"wallet.grant/unspent","delta":"3"}]}', '16af7361197a38aea34548b21522b23d29896d91be3972d7ef1536b2ef4da450');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 24, 'wallet.hold', 'open', 'hold', '2026-11-03T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-3","revenue":"-2.073767891","cash":"70","promotions":"4.0892"},"held":"2","terms":{"amount":"2"},"opens":{"for":86400000000000,"amount":"2"}}', 'eacb7006451f00ee8aa6037caba10737180b02b5eff7b16400afaa15026401ef');
INSERT INTO tariffa_entries VALUES ('globex', 'USD', 27, 'quota.reserve', 'export-3', 'quota_reserve', '2026-11-03T09:00:00.000000Z', '{"balances":{"receivable":"414.94","revenue":"-574.94","tax":"-46","cash":"206"},"terms":{"meter":"exports","quantity":"2"},"opens":{"for":900000000000,"counts":[{"counter":"quota.reserved/1793487600/exports","delta":"2"}]}}', '12ae52aa6abf501146ca9c230f6894c2511826de4531057a6ab94400f029da4e');
INSERT INTO tariffa_entries VALUES ('initech', 'USD', 9, 'invoice/inv_c8c53506317dbbba9823d93a', 'INV-2026-0016', 'invoice', '2026-11-03T09:00:00.000000Z', '{"balances":{"receivable":"66.03","revenue":"-62.46","tax":"-4.8","cash":"1.23"},"legs":[{"bucket":"receivable","amount":"64.8"},{"bucket":"revenue","amount":"-60"},{"bucket":"tax","amount":"-4.8"}],"actor":"sam","terms":{"invoice":"inv_c8c53506317dbbba9823d93a","number":"INV-2026-0016"}}', 'ebd109b8a49be03cb368e3461232be69ba3a3a9a7814d096a6b2038234008b4c');
INSERT INTO tariffa_entries VALUES ('acme', 'USD', 25, 'wallet.hold', 'call/CA7e570000000000000000000000000008', 'hold', '2026-11-03T09:00:00.000000Z', '{"balances":{"wallet":"-69.015432109","grants":"-3","revenue":"-2.073767891","cash":"70","promotions":"4.0892"},"held":"8.72","memo":"Call to US","terms":{"amount":"6.72","member":"bo","meter":"calls"},"opens":{"for":100830000000000,"amount":"6.72","counts":[{"counter":"wallet.spend/2026-11/bo","delta":"6.72"}]}}', '702a71300abad2f6225457a498e11c6f0be4aaed0bb7023b3c1f09c0e866d41c');
INSERT INTO tariffa_funding_orders VALUES ('acme', 'tu_611ed7e8d31a2d4b7b2f1399', 'checkout', 'succeeded', '2026-03-01T09:00:00.000000Z', NULL, '{"account":"acme","id":"tu_611ed7e8d31a2d4b7b2f1399","source":"checkout","status":"succeeded","currency":"USD","amount":"100","paid":"100","discount":"0","refunded":"10","disputed":"20","payment_id":"pi_00000004","receipt_number":"RCT-9A1B-788A-AB10-9300","card":{"id":"pm_00000003","brand":"visa","last4":"4242","expiry_month":12,"expiry_year":2029},"refunds":[{"id":"re_00000009","status":"succeeded","amount":"10","key":"refund-1","actor":"sam","reason":"Too much","created_at":"2026-03-01T09:00:00Z"}],"disputes":[{"id":"dp_00000011","amount":"20","currency":"USD","reason":"fraudulent","withdrawn":true,"reinstated":false,"closed":true,"created_at":"2026-03-01T09:00:00Z"}],"created_at":"2026-03-01T09:00:00Z","paid_at":"2026-03-01T09:00:00Z","customer_id":"cus_00000001","checkout_id":"cs_test_00000002","uninvoiced":"100"}');
INSERT INTO tariffa_funding_orders VALUES ('globex', 'tu_ef6668df1c4d4290e97b6bd5', 'card_setup', 'succeeded', '2026-03-01T09:00:00.000000Z', NULL, '{"account":"globex","id":"tu_ef6668df1c4d4290e97b6bd5","source":"card_setup","status":"succeeded","currency":"USD","amount":"0","paid":"0","discount":"0","refunded":"0","disputed":"0","card":{"id":"pm_00000036","brand":"visa","last4":"4242","expiry_month":12,"expiry_year":2029},"created_at":"2026-03-01T09:00:00Z","customer_id":"cus_00000034","checkout_id":"cs_test_00000035"}');
INSERT INTO tariffa_funding_orders VALUES ('insolvent', 'tu_a94a3de652c5e2e898343a6f', 'checkout', 'succeeded', '2026-03-01T11:00:00.000000Z', NULL, '{"account":"insolvent","id":"tu_a94a3de652c5e2e898343a6f","source":"checkout","status":"succeeded","currency":"USD","amount":"25","paid":"27","discount":"0","tax":"2","invoices":["inv_72b1943c877b6dd38888b9d5"],"refunded":"0","disputed":"0","payment_id":"pi_00000057","receipt_number":"RCT-3EE8-4C7C-5EC4-71D3","card":{"id":"pm_00000056","brand":"visa","last4":"4242","expiry_month":12,"expiry_year":2029},"created_at":"2026-03-01T11:00:00Z","paid_at":"2026-03-01T11:00:00Z","customer_id":"cus_00000054","checkout_id":"cs_test_00000055","quote":{"status":"draft","currency":"USD","issuer":{"name":""},"customer":{"name":""},"lines":[{"kind":"prepaid_credit","description":"Prepaid credit","quantity":null,"unit_price":null,"amount":"25","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"2"}]}],"subtotal":"25","discount":"0","net":"25","tax":"2","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"25","amount":"2"}],"total":"27"}}');
INSERT INTO tariffa_funding_orders VALUES ('acme', 'tu_4cb19fd75da3bbd6adde3228', 'checkout', 'expired', '2026-11-03T08:00:00.000000Z', NULL, '{"account":"acme","id":"tu_4cb19fd75da3bbd6adde3228","source":"checkout","status":"expired","currency":"USD","amount":"50","paid":"0","discount":"0","refunded":"0","disputed":"0","created_at":"2026-11-03T08:00:00Z","customer_id":"cus_00000001","checkout_id":"cs_test_00000062"}');
INSERT INTO tariffa_funding_orders VALUES ('robbed', 'tu_3c5bdd21e792991611f773df', 'card_setup', 'succeeded', '2026-11-03T08:00:00.000000Z', NULL, '{"account":"robbed","id":"tu_3c5bdd21e792991611f773df","source":"card_setup","status":"succeeded","currency":"USD","amount":"0","paid":"0","discount":"0","refunded":"0","disputed":"0","card":{"id":"pm_00000066","brand":"visa","last4":"4242","expiry_month":12,"expiry_year":2029},"created_at":"2026-11-03T08:00:00Z","customer_id":"cus_00000064","checkout_id":"cs_test_00000065"}');
INSERT INTO tariffa_funding_orders VALUES ('robbed', 'tu_9b286cec07505053b58742e1', 'auto', 'failed', '2026-11-03T08:00:00.000000Z', NULL, '{"account":"robbed","id":"tu_9b286cec07505053b58742e1","source":"auto","status":"failed","currency":"USD","amount":"50","paid":"0","discount":"0","refunded":"0","disputed":"0","payment_id":"pi_00000070","card":{"id":"pm_00000066","brand":"visa","last4":"4242","expiry_month":12,"expiry_year":2029},"failure_code":"stolen_card","failure_message":"The card was reported stolen.","created_at":"2026-11-03T08:00:00Z","customer_id":"cus_00000064"}');
INSERT INTO tariffa_funding_profiles VALUES ('acme', '{"customer_id":"cus_00000001","card":{"id":"pm_00000003","brand":"visa","last4":"4242","expiry_month":12,"expiry_year":2029},"card_as_of":"2026-03-01T09:00:00Z","auto":{"enabled":true,"threshold":"5","amount":"25","failures":0}}');
INSERT INTO tariffa_funding_profiles VALUES ('erased', '{}');
INSERT INTO tariffa_funding_profiles VALUES ('globex', '{"customer_id":"cus_00000034","card_as_of":"2026-03-01T09:00:00Z"}');
INSERT INTO tariffa_funding_profiles VALUES ('insolvent', '{"customer_id":"cus_00000054","card_as_of":"2026-03-01T11:00:00Z"}');
INSERT INTO tariffa_funding_profiles VALUES ('robbed', '{"customer_id":"cus_00000064","card":{"id":"pm_00000066","brand":"visa","last4":"4242","expiry_month":12,"expiry_year":2029},"card_as_of":"2026-11-03T08:00:00Z","auto":{"enabled":false,"threshold":"10","amount":"50","failures":1,"off_reason":"failures"},"auto_attempts":["2026-11-03T08:00:00Z"]}');
INSERT INTO tariffa_grants VALUES ('acme', 'unspent', 1, '2026-11-05T09:00:00.000000Z');
INSERT INTO tariffa_invitations VALUES ('acme', 'DMQOZZW2TXUTQS5WT7AILCGFC3', 'cy@example.com', 'member', 'null', '5', '{"id":"ada"}', '["2800d2db1c70cdecff3f7c311e07e01d9bddb917b17b197bf7d61250085604fd"]', '2026-11-03T09:00:00.000000Z', '2026-11-10T09:00:00.000000Z');
INSERT INTO tariffa_invoice_profiles VALUES ('erased', '{"adopted":true}');
INSERT INTO tariffa_invoice_profiles VALUES ('acme', '{"adopted":true}');
INSERT INTO tariffa_invoice_profiles VALUES ('globex', '{"coupons":[{"code":"WELCOME","percent":"20","duration":"once","uses":1}],"adopted":true}');
INSERT INTO tariffa_invoice_profiles VALUES ('insolvent', '{"bought_taxed":true,"adopted":true}');
INSERT INTO tariffa_invoice_profiles VALUES ('invoiced', '{"adopted":true}');
INSERT INTO tariffa_invoice_profiles VALUES ('robbed', '{"adopted":true}');
INSERT INTO tariffa_invoice_profiles VALUES ('initech', '{"adopted":true}');
INSERT INTO tariffa_invoices VALUES ('globex', 'inv_aa4c72e8191536f15a15de3e', 'INV-2026-0001', 'void', 1, '2026-03-01T11:00:00.000000Z', NULL, NULL, '{"id":"inv_aa4c72e8191536f15a15de3e","account":"globex","number":"INV-2026-0001","status":"void","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"globex Ltd","email":"globex@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}},"lines":[{"kind":"one_off_charge","description":"mistake","quantity":null,"unit_price":null,"amount":"30","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"2.4"}]}],"subtotal":"30","discount":"0","net":"30","tax":"2.4","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"30","amount":"2.4"}],"total":"32.4","issued_at":"2026-03-01T12:00:00+01:00","due_at":"2026-03-31T12:00:00+02:00","voided_at":"2026-03-01T12:00:00+01:00","created_at":"2026-03-01T11:00:00Z","overpaid":"0","requests":{"one-off/mistake":{"digest":"00f3dfd82085771a25c697bc"}}}', '2026-03-01T11:00:00.000000Z', '2026-03-31T10:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('globex', 'inv_cb59a1febac469a74f8b6fae', 'INV-2026-0002', 'paid', 1, '2026-03-01T11:00:00.000000Z', NULL, NULL, '{"id":"inv_cb59a1febac469a74f8b6fae","account":"globex","number":"INV-2026-0002","status":"paid","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"globex Ltd","email":"globex@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}},"lines":[{"kind":"one_off_charge","description":"training","quantity":null,"unit_price":null,"amount":"80","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"6.4"}]}],"subtotal":"80","discount":"0","net":"80","tax":"6.4","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"80","amount":"6.4"}],"total":"86.4","issued_at":"2026-03-01T12:00:00+01:00","due_at":"2026-03-31T12:00:00+02:00","paid_at":"2026-03-01T12:00:00+01:00","payments":[{"reference":"wire-1","amount":"86.4","method":"bank_transfer","at":"2026-03-01T12:00:00+01:00"}],"created_at":"2026-03-01T11:00:00Z","overpaid":"0","requests":{"one-off/training":{"digest":"9fc2537fa561a581b33a4b7d"},"payment/wire-1":{"digest":"3f32e6d36213db3288c3fc86"}}}', '2026-03-01T11:00:00.000000Z', '2026-03-31T10:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('globex', 'inv_7b56bf8ca4e3ad368881d4da', 'INV-2026-0003', 'paid', 1, '2026-03-01T11:00:00.000000Z', NULL, NULL, '{"id":"inv_7b56bf8ca4e3ad368881d4da","account":"globex","number":"INV-2026-0003","status":"paid","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"globex Ltd","email":"globex@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}},"lines":[{"kind":"one_off_charge","description":"setup","quantity":null,"unit_price":null,"amount":"120","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"9.6"}]}],"subtotal":"120","discount":"0","net":"120","tax":"9.6","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"120","amount":"9.6"}],"total":"129.6","issued_at":"2026-03-01T12:00:00+01:00","due_at":"2026-03-31T12:00:00+02:00","paid_at":"2026-03-01T12:00:00+01:00","payments":[{"reference":"tariffa/pi_00000041","amount":"129.6","method":"card","at":"2026-03-01T12:00:00+01:00"},{"reference":"tariffa/dp_00000047/reinstated","amount":"15","method":"card","at":"2026-03-01T12:00:00+01:00"}],"reversals":[{"reference":"tariffa/dp_00000047","amount":"15","method":"card","at":"2026-03-01T12:00:00+01:00"}],"credit_notes":[{"number":"CN-2026-0001","issued_at":"2026-03-01T12:00:00+01:00","reason":"Outage","actor":"sam","invoice":"INV-2026-0003","invoiced_at":"2026-03-01T12:00:00+01:00","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"globex Ltd","email":"globex@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}},"lines":[{"index":0,"kind":"one_off_charge","description":"setup","quantity":null,"unit_price":null,"amount":"9.26","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"0.74"}]}],"subtotal":"9.26","discount":"0","net":"9.26","tax":"0.74","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"9.26","amount":"0.74"}],"total":"10","refundable":"10"}],"refunds":[{"reference":"tariffa/inv_7b56bf8ca4e3ad368881d4da/1","credit_note":"CN-2026-0001","amount":"10","method":"card","at":"2026-03-01T12:00:00+01:00"}],"created_at":"2026-03-01T11:00:00Z","overpaid":"0","charges":[{"reference":"inv_7b56bf8ca4e3ad368881d4da/1","amount":"129.6","customer_id":"cus_00000034","card_id":"pm_00000036","ordered_at":"2026-03-01T11:00:00Z","scheduled":true,"status":"succeeded","payment_id":"pi_00000041","refunds":[{"reference":"inv_7b56bf8ca4e3ad368881d4da/1/refund-1","id":"re_00000045","amount":"10","status":"succeeded"}],"disputes":[{"id":"dp_00000047","amount":"15","reinstated":true}]}],"requests":{"credit/outage":{"digest":"a1d6885122d8e827355594a6","credit_note":"CN-2026-0001"},"one-off/setup":{"digest":"81cfaf8386fb19dba93c2346"}}}', '2026-03-01T11:00:00.000000Z', '2026-03-31T10:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('insolvent', 'inv_72b1943c877b6dd38888b9d5', 'INV-2026-0004', 'paid', 1, '2026-03-01T11:00:00.000000Z', NULL, NULL, '{"id":"inv_72b1943c877b6dd38888b9d5","account":"insolvent","number":"INV-2026-0004","status":"paid","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"insolvent"},"lines":[{"kind":"prepaid_credit","description":"Prepaid credit","quantity":null,"unit_price":null,"amount":"25","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"2"}]}],"subtotal":"25","discount":"0","net":"25","tax":"2","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"25","amount":"2"}],"total":"27","issued_at":"2026-03-01T12:00:00+01:00","due_at":"2026-03-01T12:00:00+01:00","paid_at":"2026-03-01T12:00:00+01:00","payments":[{"reference":"tariffa/tu_a94a3de652c5e2e898343a6f","amount":"27","method":"card","at":"2026-03-01T12:00:00+01:00"}],"credit_notes":[{"number":"CN-2026-0002","issued_at":"2026-11-03T09:00:00+01:00","reason":"The credit pays invoice INV-2026-0015","actor":"sam","invoice":"INV-2026-0004","invoiced_at":"2026-03-01T12:00:00+01:00","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"insolvent"},"lines":[{"index":0,"kind":"prepaid_credit","description":"Prepaid credit","quantity":null,"unit_price":null,"amount":"25","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"2"}]}],"subtotal":"25","discount":"0","net":"25","tax":"2","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"25","amount":"2"}],"total":"27","refundable":"27"}],"refunds":[{"reference":"tariffa/inv_72b1943c877b6dd38888b9d5/1","credit_note":"CN-2026-0002","amount":"27","method":"wallet","at":"2026-11-03T09:00:00+01:00"}],"created_at":"2026-03-01T11:00:00Z","top_up":"tu_a94a3de652c5e2e898343a6f","overpaid":"0","credit_sold":"25"}', '2026-03-01T11:00:00.000000Z', '2026-03-01T11:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('globex', 'inv_2e007fa0d28b2d77224150cd', 'INV-2026-0005', 'finalized', 0, '2026-04-02T22:00:00.000000Z', '2026-03-01T09:00:00.000000Z', '2026-03-31T22:00:00.000000Z', '{"id":"inv_2e007fa0d28b2d77224150cd","account":"globex","number":"INV-2026-0005","status":"finalized","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"globex Ltd","email":"globex@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}},"period":{"first":"2026-03-01","last":"2026-03-31"},"lines":[{"kind":"base_fee","description":"Platform","period":{"first":"2026-03-01","last":"2026-03-31"},"quantity":"1","unit_price":"49","amount":"49","discount":"9.8","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"3.14"}]},{"kind":"metered","description":"requests","period":{"first":"2026-03-01","last":"2026-03-31"},"usage":{"feature":"requests","used":"2500","included":"100"},"explanation":[{"description":"included","quantity":"100","rate":"0","amount":"0"},{"description":"tier 1","quantity":"100","rate":"0.002","amount":"0.2"},{"description":"tier 2","quantity":"2300","rate":"0.001","amount":"2.3"}],"quantity":"2400","unit_price":null,"amount":"2.5","discount":"0.5","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"0.16"}]}],"discounts":[{"coupon":{"code":"WELCOME","percent":"20","duration":"once"},"amount":"10.3"}],"subtotal":"51.5","discount":"10.3","net":"41.2","tax":"3.3","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"41.2","amount":"3.3"}],"total":"44.5","issued_at":"2026-04-03T00:00:00+02:00","due_at":"2026-05-03T00:00:00+02:00","covers":{"start":"2026-03-01T09:00:00Z","end":"2026-03-31T22:00:00Z"},"created_at":"2026-04-02T22:00:00Z","overpaid":"0","bill":2,"discounted":[{"start":"2026-02-28T23:00:00Z","end":"2026-03-31T22:00:00Z"}],"reminded_at":"2026-11-03T09:00:00+01:00"}', '2026-04-02T22:00:00.000000Z', '2026-05-02T22:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('globex', 'inv_9aa19771929b0a8b289c48d2', 'INV-2026-0006', 'finalized', 0, '2026-11-03T08:00:00.000000Z', '2026-03-31T22:00:00.000000Z', '2026-04-30T22:00:00.000000Z', '{"id":"inv_9aa19771929b0a8b289c48d2","account":"globex","number":"INV-2026-0006","status":"finalized","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"globex Ltd","email":"globex@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}},"period":{"first":"2026-04-01","last":"2026-04-30"},"lines":[{"kind":"base_fee","description":"Platform","period":{"first":"2026-04-01","last":"2026-04-30"},"quantity":"1","unit_price":"49","amount":"49","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"3.92"}]},{"kind":"metered","description":"requests","period":{"first":"2026-04-01","last":"2026-04-30"},"usage":{"feature":"requests","used":"0","included":"100"},"explanation":[{"description":"included","quantity":"0","rate":"0","amount":"0"},{"description":"tier 1","quantity":"0","rate":"0.002","amount":"0"}],"quantity":"0","unit_price":null,"amount":"0","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"0"}]}],"subtotal":"49","discount":"0","net":"49","tax":"3.92","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"49","amount":"3.92"}],"total":"52.92","issued_at":"2026-11-03T09:00:00+01:00","due_at":"2026-12-03T09:00:00+01:00","covers":{"start":"2026-03-31T22:00:00Z","end":"2026-04-30T22:00:00Z"},"created_at":"2026-11-03T08:00:00Z","overpaid":"0","bill":3}', '2026-11-03T08:00:00.000000Z', '2026-12-03T08:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('globex', 'inv_41af295fae9f1eb7f59e4bf1', 'INV-2026-0007', 'finalized', 0, '2026-11-03T08:00:00.000000Z', '2026-04-30T22:00:00.000000Z', '2026-05-31T22:00:00.000000Z', '{"id":"inv_41af295fae9f1eb7f59e4bf1","account":"globex","number":"INV-2026-0007","status":"finalized","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"globex Ltd","email":"globex@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}},"period":{"first":"2026-05-01","last":"2026-05-31"},"lines":[{"kind":"base_fee","description":"Platform","period":{"first":"2026-05-01","last":"2026-05-31"},"quantity":"1","unit_price":"49","amount":"49","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"3.92"}]},{"kind":"metered","description":"requests","period":{"first":"2026-05-01","last":"2026-05-31"},"usage":{"feature":"requests","used":"0","included":"100"},"explanation":[{"description":"included","quantity":"0","rate":"0","amount":"0"},{"description":"tier 1","quantity":"0","rate":"0.002","amount":"0"}],"quantity":"0","unit_price":null,"amount":"0","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"0"}]}],"subtotal":"49","discount":"0","net":"49","tax":"3.92","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"49","amount":"3.92"}],"total":"52.92","issued_at":"2026-11-03T09:00:00+01:00","due_at":"2026-12-03T09:00:00+01:00","covers":{"start":"2026-04-30T22:00:00Z","end":"2026-05-31T22:00:00Z"},"created_at":"2026-11-03T08:00:00Z","overpaid":"0","bill":4}', '2026-11-03T08:00:00.000000Z', '2026-12-03T08:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('globex', 'inv_e84bac75dfdb2ccebd33b132', 'INV-2026-0008', 'finalized', 0, '2026-11-03T08:00:00.000000Z', '2026-05-31T22:00:00.000000Z', '2026-06-30T22:00:00.000000Z', '{"id":"inv_e84bac75dfdb2ccebd33b132","account":"globex","number":"INV-2026-0008","status":"finalized","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"globex Ltd","email":"globex@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}},"period":{"first":"2026-06-01","last":"2026-06-30"},"lines":[{"kind":"base_fee","description":"Platform","period":{"first":"2026-06-01","last":"2026-06-30"},"quantity":"1","unit_price":"49","amount":"49","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"3.92"}]},{"kind":"metered","description":"requests","period":{"first":"2026-06-01","last":"2026-06-30"},"usage":{"feature":"requests","used":"0","included":"100"},"explanation":[{"description":"included","quantity":"0","rate":"0","amount":"0"},{"description":"tier 1","quantity":"0","rate":"0.002","amount":"0"}],"quantity":"0","unit_price":null,"amount":"0","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"0"}]}],"subtotal":"49","discount":"0","net":"49","tax":"3.92","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"49","amount":"3.92"}],"total":"52.92","issued_at":"2026-11-03T09:00:00+01:00","due_at":"2026-12-03T09:00:00+01:00","covers":{"start":"2026-05-31T22:00:00Z","end":"2026-06-30T22:00:00Z"},"created_at":"2026-11-03T08:00:00Z","overpaid":"0","bill":5}', '2026-11-03T08:00:00.000000Z', '2026-12-03T08:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('globex', 'inv_2e5738649ef9465871ad052b', 'INV-2026-0009', 'finalized', 0, '2026-11-03T08:00:00.000000Z', '2026-06-30T22:00:00.000000Z', '2026-07-31T22:00:00.000000Z', '{"id":"inv_2e5738649ef9465871ad052b","account":"globex","number":"INV-2026-0009","status":"finalized","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"globex Ltd","email":"globex@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}},"period":{"first":"2026-07-01","last":"2026-07-31"},"lines":[{"kind":"base_fee","description":"Platform","period":{"first":"2026-07-01","last":"2026-07-31"},"quantity":"1","unit_price":"49","amount":"49","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"3.92"}]},{"kind":"metered","description":"requests","period":{"first":"2026-07-01","last":"2026-07-31"},"usage":{"feature":"requests","used":"0","included":"100"},"explanation":[{"description":"included","quantity":"0","rate":"0","amount":"0"},{"description":"tier 1","quantity":"0","rate":"0.002","amount":"0"}],"quantity":"0","unit_price":null,"amount":"0","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"0"}]}],"subtotal":"49","discount":"0","net":"49","tax":"3.92","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"49","amount":"3.92"}],"total":"52.92","issued_at":"2026-11-03T09:00:00+01:00","due_at":"2026-12-03T09:00:00+01:00","covers":{"start":"2026-06-30T22:00:00Z","end":"2026-07-31T22:00:00Z"},"created_at":"2026-11-03T08:00:00Z","overpaid":"0","bill":6}', '2026-11-03T08:00:00.000000Z', '2026-12-03T08:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('globex', 'inv_e58157740d9ac8ddddbba2b5', 'INV-2026-0010', 'finalized', 0, '2026-11-03T08:00:00.000000Z', '2026-07-31T22:00:00.000000Z', '2026-08-31T22:00:00.000000Z', '{"id":"inv_e58157740d9ac8ddddbba2b5","account":"globex","number":"INV-2026-0010","status":"finalized","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"globex Ltd","email":"globex@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}},"period":{"first":"2026-08-01","last":"2026-08-31"},"lines":[{"kind":"base_fee","description":"Platform","period":{"first":"2026-08-01","last":"2026-08-31"},"quantity":"1","unit_price":"49","amount":"49","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"3.92"}]},{"kind":"metered","description":"requests","period":{"first":"2026-08-01","last":"2026-08-31"},"usage":{"feature":"requests","used":"0","included":"100"},"explanation":[{"description":"included","quantity":"0","rate":"0","amount":"0"},{"description":"tier 1","quantity":"0","rate":"0.002","amount":"0"}],"quantity":"0","unit_price":null,"amount":"0","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"0"}]}],"subtotal":"49","discount":"0","net":"49","tax":"3.92","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"49","amount":"3.92"}],"total":"52.92","issued_at":"2026-11-03T09:00:00+01:00","due_at":"2026-12-03T09:00:00+01:00","covers":{"start":"2026-07-31T22:00:00Z","end":"2026-08-31T22:00:00Z"},"created_at":"2026-11-03T08:00:00Z","overpaid":"0","bill":7}', '2026-11-03T08:00:00.000000Z', '2026-12-03T08:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('globex', 'inv_fc4c842630a9cc01c4c53334', 'INV-2026-0011', 'finalized', 0, '2026-11-03T08:00:00.000000Z', '2026-08-31T22:00:00.000000Z', '2026-09-30T22:00:00.000000Z', '{"id":"inv_fc4c842630a9cc01c4c53334","account":"globex","number":"INV-2026-0011","status":"finalized","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"globex Ltd","email":"globex@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}},"period":{"first":"2026-09-01","last":"2026-09-30"},"lines":[{"kind":"base_fee","description":"Platform","period":{"first":"2026-09-01","last":"2026-09-30"},"quantity":"1","unit_price":"49","amount":"49","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"3.92"}]},{"kind":"metered","description":"requests","period":{"first":"2026-09-01","last":"2026-09-30"},"usage":{"feature":"requests","used":"0","included":"100"},"explanation":[{"description":"included","quantity":"0","rate":"0","amount":"0"},{"description":"tier 1","quantity":"0","rate":"0.002","amount":"0"}],"quantity":"0","unit_price":null,"amount":"0","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"0"}]}],"subtotal":"49","discount":"0","net":"49","tax":"3.92","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"49","amount":"3.92"}],"total":"52.92","issued_at":"2026-11-03T09:00:00+01:00","due_at":"2026-12-03T09:00:00+01:00","covers":{"start":"2026-08-31T22:00:00Z","end":"2026-09-30T22:00:00Z"},"created_at":"2026-11-03T08:00:00Z","overpaid":"0","bill":8}', '2026-11-03T08:00:00.000000Z', '2026-12-03T08:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('globex', 'inv_0a5638a30f0589e77101d0f8', 'INV-2026-0012', 'finalized', 0, '2026-11-03T08:00:00.000000Z', '2026-09-30T22:00:00.000000Z', '2026-10-31T23:00:00.000000Z', '{"id":"inv_0a5638a30f0589e77101d0f8","account":"globex","number":"INV-2026-0012","status":"finalized","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"globex Ltd","email":"globex@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}},"period":{"first":"2026-10-01","last":"2026-10-31"},"lines":[{"kind":"base_fee","description":"Platform","period":{"first":"2026-10-01","last":"2026-10-31"},"quantity":"1","unit_price":"49","amount":"49","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"3.92"}]},{"kind":"metered","description":"requests","period":{"first":"2026-10-01","last":"2026-10-31"},"usage":{"feature":"requests","used":"0","included":"100"},"explanation":[{"description":"included","quantity":"0","rate":"0","amount":"0"},{"description":"tier 1","quantity":"0","rate":"0.002","amount":"0"}],"quantity":"0","unit_price":null,"amount":"0","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"0"}]}],"subtotal":"49","discount":"0","net":"49","tax":"3.92","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"49","amount":"3.92"}],"total":"52.92","issued_at":"2026-11-03T09:00:00+01:00","due_at":"2026-12-03T09:00:00+01:00","covers":{"start":"2026-09-30T22:00:00Z","end":"2026-10-31T23:00:00Z"},"created_at":"2026-11-03T08:00:00Z","overpaid":"0","bill":9}', '2026-11-03T08:00:00.000000Z', '2026-12-03T08:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('invoiced', 'inv_852db46f2fa074b7086f638c', 'INV-2026-0013', 'paid', 1, '2026-11-03T08:00:00.000000Z', NULL, NULL, '{"id":"inv_852db46f2fa074b7086f638c","account":"invoiced","number":"INV-2026-0013","status":"paid","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"Invoiced Ltd"},"period":{"first":"2026-03-01","last":"2026-03-31"},"lines":[{"kind":"overage","description":"Usage above the quota: faxes","period":{"first":"2026-03-01","last":"2026-03-31"},"usage":{"feature":"faxes","used":"1","included":"0"},"quantity":"1","unit_price":null,"amount":"3","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"0.24"}]}],"subtotal":"3","discount":"0","net":"3","tax":"0.24","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"3","amount":"0.24"}],"total":"3.24","issued_at":"2026-11-03T09:00:00+01:00","due_at":"2026-12-03T09:00:00+01:00","paid_at":"2026-11-03T09:00:00+01:00","payments":[{"reference":"wire-3","amount":"3.24","method":"bank_transfer","at":"2026-11-03T09:00:00+01:00"}],"created_at":"2026-11-03T08:00:00Z","overpaid":"0","requests":{"payment/wire-3":{"digest":"83d3ee3b0fffb3b51162821f"}},"overage":[{"meter":"faxes","month":"2026-03","revision":1}]}', '2026-11-03T08:00:00.000000Z', '2026-12-03T08:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('invoiced', 'inv_722b8f5af7a28ad759444766', 'INV-2026-0014', 'finalized', 0, '2026-11-03T08:00:00.000000Z', NULL, NULL, '{"id":"inv_722b8f5af7a28ad759444766","account":"invoiced","number":"INV-2026-0014","status":"finalized","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"Invoiced Ltd"},"period":{"first":"2026-03-01","last":"2026-03-31"},"lines":[{"kind":"overage","description":"Usage above the quota: faxes","note":"The change since this month was billed","period":{"first":"2026-03-01","last":"2026-03-31"},"quantity":null,"unit_price":null,"amount":"3","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"0.24"}]}],"subtotal":"3","discount":"0","net":"3","tax":"0.24","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"3","amount":"0.24"}],"total":"3.24","issued_at":"2026-11-03T09:00:00+01:00","due_at":"2026-12-03T09:00:00+01:00","created_at":"2026-11-03T08:00:00Z","overpaid":"0","overage":[{"meter":"faxes","month":"2026-03","revision":1,"correction":1}]}', '2026-11-03T08:00:00.000000Z', '2026-12-03T08:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('insolvent', 'inv_26cda2204e548b047095520d', 'INV-2026-0015', 'written_off', 0, '2026-11-03T08:00:00.000000Z', NULL, NULL, '{"id":"inv_26cda2204e548b047095520d","account":"insolvent","number":"INV-2026-0015","status":"written_off","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"insolvent"},"lines":[{"kind":"one_off_charge","description":"consulting","quantity":null,"unit_price":null,"amount":"100","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"8"}]}],"subtotal":"100","discount":"0","net":"100","tax":"8","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"100","amount":"8"}],"total":"108","issued_at":"2026-11-03T09:00:00+01:00","due_at":"2026-12-03T09:00:00+01:00","payments":[{"reference":"wire-4","amount":"108","method":"bank_transfer","at":"2026-11-03T09:00:00+01:00"},{"reference":"tariffa/inv_26cda2204e548b047095520d/2","amount":"27","method":"wallet","at":"2026-11-03T09:00:00+01:00"}],"reversals":[{"reference":"wire-4","amount":"108","method":"bank_transfer","at":"2026-11-03T09:00:00+01:00"}],"created_at":"2026-11-03T08:00:00Z","overpaid":"0","write_offs":[{"amount":"108","at":"2026-11-03T09:00:00+01:00"},{"amount":"-27","at":"2026-11-03T09:00:00+01:00"}],"requests":{"one-off/consulting":{"digest":"ed225460ee8cb6df8d92d573"},"payment/wire-4":{"digest":"41a84098818fc230cbe31321"},"wallet/rest":{"digest":"28de145b81ee821db07d1114"}},"drawn":{"tariffa/inv_26cda2204e548b047095520d/2":"27"}}', '2026-11-03T08:00:00.000000Z', '2026-12-03T08:00:00.000000Z');
INSERT INTO tariffa_invoices VALUES ('globex', 'inv_fa21ab01d54de2dc51ea1383', '', 'draft', 1, '2026-11-03T09:00:00.000000Z', NULL, NULL, '{"id":"inv_fa21ab01d54de2dc51ea1383","account":"globex","status":"draft","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"globex Ltd","email":"globex@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}},"lines":[{"kind":"one_off_charge","description":"workshop","quantity":null,"unit_price":null,"amount":"350","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"28"}]}],"subtotal":"350","discount":"0","net":"350","tax":"28","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"350","amount":"28"}],"total":"378","created_at":"2026-11-03T09:00:00Z","overpaid":"0","requests":{"one-off/workshop":{"digest":"19025fcd444f6b06771a41de"}}}', NULL, NULL);
INSERT INTO tariffa_invoices VALUES ('initech', 'inv_c8c53506317dbbba9823d93a', 'INV-2026-0016', 'finalized', 0, '2026-11-03T09:00:00.000000Z', NULL, NULL, '{"id":"inv_c8c53506317dbbba9823d93a","account":"initech","number":"INV-2026-0016","status":"finalized","currency":"USD","issuer":{"name":"Example Issuer Ltd","address":{"country":"US"}},"customer":{"name":"initech Ltd","email":"initech@example.com","address":{"line1":"1 Imaginary Lane","city":"Exampleton","country":"US"}},"lines":[{"kind":"one_off_charge","description":"audit","quantity":null,"unit_price":null,"amount":"60","discount":"0","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"amount":"4.8"}]}],"subtotal":"60","discount":"0","net":"60","tax":"4.8","taxes":[{"rate":{"name":"Sales tax","percent":"8"},"base":"60","amount":"4.8"}],"total":"64.8","issued_at":"2026-11-03T10:00:00+01:00","due_at":"2026-12-03T10:00:00+01:00","created_at":"2026-11-03T09:00:00Z","overpaid":"0","requests":{"one-off/audit":{"digest":"9aca7f290dac1dd44b823af8"}}}', '2026-11-03T09:00:00.000000Z', '2026-12-03T09:00:00.000000Z');
INSERT INTO tariffa_jobs VALUES (79, '', 'invoicing.reminder_due', 'globex', '{"account":"globex","invoice":"inv_9aa19771929b0a8b289c48d2"}', '2026-12-03T08:00:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_jobs VALUES (81, '', 'invoicing.reminder_due', 'globex', '{"account":"globex","invoice":"inv_41af295fae9f1eb7f59e4bf1"}', '2026-12-03T08:00:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_jobs VALUES (83, '', 'invoicing.reminder_due', 'globex', '{"account":"globex","invoice":"inv_e84bac75dfdb2ccebd33b132"}', '2026-12-03T08:00:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_jobs VALUES (85, '', 'invoicing.reminder_due', 'globex', '{"account":"globex","invoice":"inv_2e5738649ef9465871ad052b"}', '2026-12-03T08:00:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_jobs VALUES (87, '', 'invoicing.reminder_due', 'globex', '{"account":"globex","invoice":"inv_e58157740d9ac8ddddbba2b5"}', '2026-12-03T08:00:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_jobs VALUES (89, '', 'invoicing.reminder_due', 'globex', '{"account":"globex","invoice":"inv_fc4c842630a9cc01c4c53334"}', '2026-12-03T08:00:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_jobs VALUES (91, '', 'invoicing.reminder_due', 'globex', '{"account":"globex","invoice":"inv_0a5638a30f0589e77101d0f8"}', '2026-12-03T08:00:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_jobs VALUES (101, '', 'invoicing.reminder_due', 'invoiced', '{"account":"invoiced","invoice":"inv_852db46f2fa074b7086f638c"}', '2026-12-03T08:00:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_jobs VALUES (105, '', 'invoicing.reminder_due', 'invoiced', '{"account":"invoiced","invoice":"inv_722b8f5af7a28ad759444766"}', '2026-12-03T08:00:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_jobs VALUES (107, '', 'invoicing.reminder_due', 'insolvent', '{"account":"insolvent","invoice":"inv_26cda2204e548b047095520d"}', '2026-12-03T08:00:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_jobs VALUES (109, '', 'invoicing.reminder_due', 'insolvent', '{"account":"insolvent","invoice":"inv_26cda2204e548b047095520d"}', '2026-12-03T08:00:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_jobs VALUES (127, '125', 'event.low_balance', 'yen', '{"account":"yen","balance":"350","threshold":"400","currency":"JPY"}', '1899-01-01T00:00:00.000000Z', 1, 'the mailbox is full', 'null', '2026-11-03T08:00:00.000000Z');
INSERT INTO tariffa_jobs VALUES (129, '', 'event.member_invited', 'acme', '{"account":"acme","invitation":"DMQOZZW2TXUTQS5WT7AILCGFC3"}', '1899-01-01T00:00:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_jobs VALUES (130, '', 'event.invoice_finalized', 'initech', '{"account":"initech","invoice":"inv_c8c53506317dbbba9823d93a","number":"INV-2026-0016","currency":"USD","total":"64.8","amount_due":"64.8","due_at":"2026-12-03T10:00:00+01:00","by_card":false}', '1899-01-01T00:00:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_jobs VALUES (131, '', 'invoicing.reminder_due', 'initech', '{"account":"initech","invoice":"inv_c8c53506317dbbba9823d93a"}', '2026-12-03T09:00:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_jobs VALUES (132, '', 'voice.recover', 'acme', '{"account":"acme","call":"CA7e570000000000000000000000000008"}', '2026-11-03T09:05:00.000000Z', 0, '', 'null', NULL);
INSERT INTO tariffa_members VALUES ('acme', 'ada', '', 'owner', 'null', 0, NULL, '2026-03-01T09:00:00.000000Z');
INSERT INTO tariffa_members VALUES ('acme', 'bo', 'bo@example.com', 'member', '{"view_invoices":true}', 0, '20', '2026-03-01T09:00:00.000000Z');
INSERT INTO tariffa_members VALUES ('globex', 'ada', '', 'owner', 'null', 0, NULL, '2026-03-01T09:00:00.000000Z');
INSERT INTO tariffa_members VALUES ('initech', 'ada', '', 'owner', 'null', 0, NULL, '2026-03-01T09:00:00.000000Z');
INSERT INTO tariffa_members VALUES ('insolvent', 'ada', '', 'owner', 'null', 0, NULL, '2026-03-01T11:00:00.000000Z');
INSERT INTO tariffa_members VALUES ('invoiced', 'ada', '', 'owner', 'null', 0, NULL, '2026-11-03T08:00:00.000000Z');
INSERT INTO tariffa_members VALUES ('robbed', 'ada', '', 'owner', 'null', 0, NULL, '2026-11-03T08:00:00.000000Z');
INSERT INTO tariffa_members VALUES ('yen', 'bo', '', 'owner', 'null', 0, NULL, '2026-03-01T09:00:00.000000Z');
INSERT INTO tariffa_message_settings VALUES ('acme', 'We will be in touch.', NULL, NULL);
INSERT INTO tariffa_message_sids VALUES ('SM7e570000000000000000000000000004', 'acme', 'out_9deb880b43bdf6f465a0afb130aed71b');
INSERT INTO tariffa_message_sids VALUES ('SM7e570000000000000000000000000005', 'acme', 'in_SM7e570000000000000000000000000005');
INSERT INTO tariffa_message_syncs VALUES (300, '2026-11-03T08:55:00.000000Z');
INSERT INTO tariffa_message_syncs VALUES (7200, '2026-11-03T07:00:00.000000Z');
INSERT INTO tariffa_message_syncs VALUES (93600, '2026-11-02T07:00:00.000000Z');
INSERT INTO tariffa_message_syncs VALUES (266400, '2026-10-31T07:00:00.000000Z');
INSERT INTO tariffa_messages VALUES ('acme', 'out_9deb880b43bdf6f465a0afb130aed71b', 'SM7e570000000000000000000000000004', 'outbound', 'bo', 0, '+14155550142', '+12025550117', 'Your order has shipped', '2026-03-01T09:00:00.000000Z', 'delivered', '', '', 'sms', 'charged', 'US', 1, '0.0166', 'USD', 'US outbound: 1 segment x 0.0166 = 0.0166', '0', '', 1, NULL, 0);
INSERT INTO tariffa_messages VALUES ('acme', 'in_SM7e570000000000000000000000000005', 'SM7e570000000000000000000000000005', 'inbound', '', 0, '+12025550117', '+14155550142', 'Thanks 🙂', '2026-03-01T09:00:00.000000Z', 'received', '', '', 'sms_inbound', 'charged', 'US', 1, '0.0166', 'USD', 'US inbound: 1 segment x 0.0166 = 0.0166', '0', '', 0, NULL, 0);
INSERT INTO tariffa_migrations VALUES (1, 0, 1, '2026-12-25 00:35:59');
INSERT INTO tariffa_migrations VALUES (2, 1, 1, '2026-12-25 00:35:59');
INSERT INTO tariffa_migrations VALUES (3, 2, 1, '2026-12-25 00:35:59');
INSERT INTO tariffa_number_owners VALUES ('+14155550142', 'acme', 'N6K5P5V6WS64CL7ILVGRO2BQ3Z');
INSERT INTO tariffa_numbers VALUES ('acme', 'N6K5P5V6WS64CL7ILVGRO2BQ3Z', '+14155550142', 'active', '2026-03-01T09:00:00.000000Z', NULL, '{"account":"acme","id":"N6K5P5V6WS64CL7ILVGRO2BQ3Z","phone":"+14155550142","label":"Support","status":"active","sms":true,"voice":true,"attached":true,"price":"0","currency":"USD","past_due":false,"ends_at_period_end":false,"created_at":"2026-03-01T09:00:00Z","active_at":"2026-03-01T09:00:00Z","carrier_id":"PN7e570000000000000000000000000001","checkout_over":true}');
INSERT INTO tariffa_numbers VALUES ('acme', '3dbd81ff3bb7fb76697723bf468f33b1', '+14155550163', 'released', '2026-03-01T09:00:00.000000Z', NULL, '{"account":"acme","id":"3dbd81ff3bb7fb76697723bf468f33b1","phone":"+14155550163","label":"","status":"released","sms":true,"voice":true,"attached":false,"price":"1.95","currency":"USD","subscription_id":"sub_00000018","paid_at":"2026-03-01T09:00:00Z","past_due":false,"period_end":"2026-04-01T09:00:00Z","ends_at_period_end":false,"attempts":[{"phone":"+14155550163","at":"2026-03-01T09:00:00Z","outcome":"bought"}],"created_at":"2026-03-01T09:00:00Z","active_at":"2026-03-01T09:00:00Z","ended_at":"2026-03-01T09:00:00Z","end_reason":"cancelled","request":"d0c7243c4aa23f49450cd317c2631cfe","checkout_id":"cs_test_00000016","checkout_over":true,"subscription_over":true,"payments":1,"payments_over":true,"refunds":{"re_00000028":"succeeded"},"disputes":{"dp_00000030":{"id":"dp_00000030","amount":"1.5","currency":"USD","reason":"fraudulent","withdrawn":true,"reinstated":false,"closed":false,"created_at":"2026-03-01T09:00:00Z"}},"reread_at":"2026-04-02T22:00:00Z","readings":7}');
INSERT INTO tariffa_open_holds VALUES ('acme', 'USD', 'wallet.hold', 'call/CA7e570000000000000000000000000008', '6.72', '2026-11-04T13:00:30.000000Z', '{"terms":{"amount":"6.72","member":"bo","meter":"calls"},"counts":[{"counter":"wallet.spend/2026-11/bo","delta":"6.72"}]}');
INSERT INTO tariffa_open_holds VALUES ('acme', 'USD', 'wallet.hold', 'open', '2', '2026-11-04T09:00:00.000000Z', '{"terms":{"amount":"2"}}');
INSERT INTO tariffa_open_holds VALUES ('globex', 'USD', 'quota.reserve', 'export-3', '0', '2026-11-03T09:15:00.000000Z', '{"terms":{"meter":"exports","quantity":"2"},"counts":[{"counter":"quota.reserved/1793487600/exports","delta":"2"}]}');
INSERT INTO tariffa_overage_bookmarks VALUES ('initech', 'sms', '2026-03', '2026-03-03T09:00:00.000000Z', 'SM00000000000000000000000000000902');
INSERT INTO tariffa_overage_bookmarks VALUES ('initech', 'sms', '2026-04', '2026-04-03T09:00:00.000000Z', 'SM00000000000000000000000000000912');
INSERT INTO tariffa_overage_bookmarks VALUES ('initech', 'sms', '2026-05', '2026-05-04T09:00:00.000000Z', 'SM00000000000000000000000000000923');
INSERT INTO tariffa_overage_lines VALUES ('initech', 'sms', '2026-03', 1, '2026-03-02T09:00:00.000000Z', 'SM00000000000000000000000000000901', '1', '0.1575', '0.23', '+*******0117');
INSERT INTO tariffa_overage_lines VALUES ('initech', 'sms', '2026-03', 1, '2026-03-03T09:00:00.000000Z', 'SM00000000000000000000000000000902', '1', NULL, '0.5', '+*******0117');
INSERT INTO tariffa_overage_lines VALUES ('initech', 'sms', '2026-03', 1, '2026-03-04T09:00:00.000000Z', 'SM00000000000000000000000000000903', '1', NULL, '0.5', '+*******0117');
INSERT INTO tariffa_overage_lines VALUES ('initech', 'sms', '2026-04', 1, '2026-04-02T09:00:00.000000Z', 'SM00000000000000000000000000000911', '1', '0.1575', '0.23', '+*******0117');
INSERT INTO tariffa_overage_lines VALUES ('initech', 'sms', '2026-04', 1, '2026-04-03T09:00:00.000000Z', 'SM00000000000000000000000000000912', '1', NULL, '0.5', '+*******0117');
INSERT INTO tariffa_overage_lines VALUES ('initech', 'sms', '2026-04', 1, '2026-04-04T09:00:00.000000Z', 'SM00000000000000000000000000000913', '1', NULL, '0.5', '+*******0117');
INSERT INTO tariffa_overage_lines VALUES ('initech', 'sms', '2026-05', 1, '2026-05-02T09:00:00.000000Z', 'SM00000000000000000000000000000921', '1', '0.1575', '0.23', '+*******0117');
INSERT INTO tariffa_overage_lines VALUES ('initech', 'sms', '2026-05', 1, '2026-05-03T09:00:00.000000Z', 'SM00000000000000000000000000000922', '1', NULL, '0.5', '+*******0117');
INSERT INTO tariffa_overage_lines VALUES ('initech', 'sms', '2026-05', 1, '2026-05-04T09:00:00.000000Z', 'SM00000000000000000000000000000923', '1', NULL, '0.5', '+*******0117');
INSERT INTO tariffa_overage_lines VALUES ('initech', 'sms', '2026-05', 2, '2026-05-02T09:00:00.000000Z', 'SM00000000000000000000000000000921', '1', '0.1575', '0.23', '+*******0117');
INSERT INTO tariffa_overage_lines VALUES ('initech', 'sms', '2026-05', 2, '2026-05-03T09:00:00.000000Z', 'SM00000000000000000000000000000922', '1', NULL, '0.5', '+*******0117');
INSERT INTO tariffa_overage_lines VALUES ('initech', 'sms', '2026-05', 2, '2026-05-04T09:00:00.000000Z', 'SM00000000000000000000000000000923', '1', NULL, '0.5', '+*******0117');
INSERT INTO tariffa_overage_lines VALUES ('invoiced', 'faxes', '2026-03', 1, '2026-03-01T09:00:00.000000Z', 'fax-1', '1', '2', '3', '');
INSERT INTO tariffa_overage_runs VALUES ('faxes', '2026-03', '{"month":"2026-03","window":{"start":"2026-02-28T23:00:00Z","end":"2026-03-31T22:00:00Z"}}');
INSERT INTO tariffa_overages VALUES ('initech', 'sms', '2026-03', 1, 'paid', '{"meter":"sms","month":"2026-03","window":{"start":"2026-02-28T23:00:00Z","end":"2026-03-31T22:00:00Z"},"spans":[{"start":"2026-02-28T23:00:00Z","end":"2026-03-31T22:00:00Z"}],"plan":"Starter","quota":"1","used":"4","overage":"3","events":3,"fallback_count":2,"real_cost":"0.1575","amount":"1.23","margin":"1.0725","currency":"USD","pricing":{"markup":"1.5","fallback":"0.5","rounding":"down","places":2,"round_total":false}}', '[{"status":"unpaid","actor":"sam","at":"2026-11-03T08:00:00Z"},{"status":"paid","actor":"sam","at":"2026-11-03T08:00:00Z","reason":"As agreed","reference":"wire-2"}]', '{}');
INSERT INTO tariffa_overages VALUES ('initech', 'sms', '2026-04', 1, 'waived', '{"meter":"sms","month":"2026-04","window":{"start":"2026-03-31T22:00:00Z","end":"2026-04-30T22:00:00Z"},"spans":[{"start":"2026-03-31T22:00:00Z","end":"2026-04-30T22:00:00Z"}],"plan":"Starter","quota":"1","used":"4","overage":"3","events":3,"fallback_count":2,"real_cost":"0.1575","amount":"1.23","margin":"1.0725","currency":"USD","pricing":{"markup":"1.5","fallback":"0.5","rounding":"down","places":2,"round_total":false}}', '[{"status":"unpaid","actor":"sam","at":"2026-11-03T08:00:00Z"},{"status":"waived","actor":"sam","at":"2026-11-03T08:00:00Z","reason":"As agreed","reference":"wire-2"}]', '{}');
INSERT INTO tariffa_overages VALUES ('initech', 'sms', '2026-05', 1, 'voided', '{"meter":"sms","month":"2026-05","window":{"start":"2026-04-30T22:00:00Z","end":"2026-05-31T22:00:00Z"},"spans":[{"start":"2026-04-30T22:00:00Z","end":"2026-05-31T22:00:00Z"}],"plan":"Starter","quota":"1","used":"4","overage":"3","events":3,"fallback_count":2,"real_cost":"0.1575","amount":"1.23","margin":"1.0725","currency":"USD","pricing":{"markup":"1.5","fallback":"0.5","rounding":"down","places":2,"round_total":false}}', '[{"status":"unpaid","actor":"sam","at":"2026-11-03T08:00:00Z"},{"status":"voided","actor":"sam","at":"2026-11-03T08:00:00Z","reason":"As agreed","reference":"wire-2"}]', '{}');
INSERT INTO tariffa_overages VALUES ('initech', 'sms', '2026-05', 2, 'unpaid', '{"meter":"sms","month":"2026-05","window":{"start":"2026-04-30T22:00:00Z","end":"2026-05-31T22:00:00Z"},"spans":[{"start":"2026-04-30T22:00:00Z","end":"2026-05-31T22:00:00Z"}],"plan":"Starter","quota":"1","used":"4","overage":"3","events":3,"fallback_count":2,"real_cost":"0.1575","amount":"1.23","margin":"1.0725","currency":"USD","pricing":{"markup":"1.5","fallback":"0.5","rounding":"down","places":2,"round_total":false}}', '[{"status":"unpaid","actor":"sam","at":"2026-11-03T08:00:00Z"}]', '{}');
INSERT INTO tariffa_overages VALUES ('invoiced', 'faxes', '2026-03', 1, 'paid', '{"meter":"faxes","month":"2026-03","window":{"start":"2026-02-28T23:00:00Z","end":"2026-03-31T22:00:00Z"},"spans":[{"start":"2026-02-28T23:00:00Z","end":"2026-03-31T22:00:00Z"}],"plan":"Fax","quota":"0","used":"1","overage":"1","events":1,"fallback_count":0,"real_cost":"2","amount":"3","margin":"1","currency":"USD","pricing":{"markup":"1.5","fallback":"0.5","rounding":"down","places":2,"round_total":false}}', '[{"status":"unpaid","actor":"sam","at":"2026-11-03T08:00:00Z"},{"status":"paid","actor":"sam","at":"2026-11-03T08:00:00Z","reference":"wire-3"}]', '{"via":"invoice","invoice":{"id":"inv_852db46f2fa074b7086f638c","number":"INV-2026-0013"},"corrections":[{"used":"1","overage":"1","events":1,"fallback_count":0,"real_cost":"2","amount":"3","margin":"1","charged":"3","actor":"sam","at":"2026-11-03T08:00:00Z","invoice":{"id":"inv_722b8f5af7a28ad759444766","number":"INV-2026-0014"}}]}');
INSERT INTO tariffa_payment_events VALUES ('acme', 'evt_00000063', '2026-11-03T08:00:00.000000Z', '2026-11-03T08:00:00.000000Z', '{"id":"evt_00000063","type":"checkout.session.expired","subject":"checkout","subject_id":"cs_test_00000062","tag":{"account":"acme","purpose":"funding.order","reference":"tu_4cb19fd75da3bbd6adde3228"},"at":"2026-11-03T08:00:00Z","received_at":"2026-11-03T08:00:00Z","applied_at":"2026-11-03T08:00:00Z","failures":0}');
INSERT INTO tariffa_payment_events VALUES ('robbed', 'evt_00000069', '2026-11-03T08:00:00.000000Z', '2026-11-03T08:00:00.000000Z', '{"id":"evt_00000069","type":"checkout.session.completed","subject":"checkout","subject_id":"cs_test_00000065","tag":{"account":"robbed","purpose":"funding.order","reference":"tu_3c5bdd21e792991611f773df"},"at":"2026-11-03T08:00:00Z","received_at":"2026-11-03T08:00:00Z","applied_at":"2026-11-03T08:00:00Z","failures":0}');
INSERT INTO tariffa_payment_events VALUES ('robbed', 'evt_00000071', '2026-11-03T08:00:00.000000Z', '2026-11-03T08:00:00.000000Z', '{"id":"evt_00000071","type":"payment_intent.payment_failed","subject":"payment","subject_id":"pi_00000070","tag":{"account":"robbed","purpose":"funding.order","reference":"tu_9b286cec07505053b58742e1"},"at":"2026-11-03T08:00:00Z","received_at":"2026-11-03T08:00:00Z","applied_at":"2026-11-03T08:00:00Z","failures":0}');
INSERT INTO tariffa_plan_assignments VALUES ('globex', 1772355600000000, '{"name":"Platform","version":1,"base_fee":"49","minimum":"0","features":[{"name":"sso","kind":"on_off"},{"name":"exports","kind":"hard","limit":"10"},{"name":"requests","kind":"soft","limit":"100","price":{"model":"graduated","tiers":[{"up_to":"100","unit":"0.002","flat":"0"},{"up_to":null,"unit":"0.001","flat":"0"}]}}]}');
INSERT INTO tariffa_plan_assignments VALUES ('initech', 1772319600000000, '{"name":"Starter","base_fee":"0","minimum":"0","features":[{"name":"sms","kind":"soft","limit":"1"}]}');
INSERT INTO tariffa_plan_assignments VALUES ('invoiced', -62135596800000000, '{"name":"Fax","base_fee":"0","minimum":"0","features":[{"name":"faxes","kind":"soft","limit":"0"}]}');
INSERT INTO tariffa_plans VALUES ('Platform', 1, '{"name":"Platform","version":1,"base_fee":"49","minimum":"0","features":[{"name":"sso","kind":"on_off"},{"name":"exports","kind":"hard","limit":"10"},{"name":"requests","kind":"soft","limit":"100","price":{"model":"graduated","tiers":[{"up_to":"100","unit":"0.002","flat":"0"},{"up_to":null,"unit":"0.001","flat":"0"}]}}]}');
INSERT INTO tariffa_price_lists VALUES ('sms', 1, -62135596800000000, '{"kind":"sms","number":1,"name":"sms.csv","currency":"USD","source":"file","imported_by":"sam","imported_at":"2026-03-01T09:00:00Z","digest":"72730505ddb974b357f914ff5a0ea8c616d194b52c1c67e7fd66b235e749a09a"}', '{"version":{"name":"sms.csv","currency":"USD"},"per_message":false,"countries":[{"iso":"US","name":"United States","outbound":{"retail":"0.0166","row":"Outbound SMS","carrier":"0.0083","markup":"2","floor":"0.01","rounding":"up","places":4},"inbound":{"retail":"0.0166","row":"Outbound SMS","carrier":"0.0083","markup":"2","floor":"0.005","rounding":"up","places":4}}]}');
INSERT INTO tariffa_price_lists VALUES ('outbound_calls', 1, -62135596800000000, '{"kind":"outbound_calls","number":1,"name":"outbound_calls.csv","currency":"USD","source":"file","imported_by":"sam","imported_at":"2026-03-01T09:00:00Z","digest":"74a045c5330df0ffcab19238ed113e156b563aa03167ba98f3f997e1ee72213b"}', '{"version":{"name":"outbound_calls.csv","currency":"USD"},"terms":{"markup":"2","first":60,"increment":60,"connect_fee":"0","rounding":"up","places":9},"rows":[{"iso":"US","country":"United States","description":"United States","price":"0.014","destinations":["1"],"retail":"0.028"}]}');
INSERT INTO tariffa_price_lists VALUES ('inbound_calls', 1, -62135596800000000, '{"kind":"inbound_calls","number":1,"name":"inbound_calls.csv","currency":"USD","source":"file","imported_by":"sam","imported_at":"2026-03-01T09:00:00Z","digest":"bf72bd1ca337196485cdfe556c753fd02169b82140e30e71ec9730b9193cd83c"}', '{"version":{"name":"inbound_calls.csv","currency":"USD"},"terms":{"markup":"2","first":60,"increment":60,"connect_fee":"0","rounding":"up","places":9},"rows":[{"iso":"US","country":"United States","description":"United States","price":"0.014","destinations":["1"],"retail":"0.028"}]}');
INSERT INTO tariffa_recurring VALUES ('funding.forget_events', '2026-11-04T08:00:00.000000Z');
INSERT INTO tariffa_recurring VALUES ('funding.reconcile', '2026-11-03T09:01:00.000000Z');
INSERT INTO tariffa_recurring VALUES ('invoicing.bill_backfills', '2026-11-04T08:00:00.000000Z');
INSERT INTO tariffa_recurring VALUES ('invoicing.close_due', '2026-11-03T09:01:00.000000Z');
INSERT INTO tariffa_recurring VALUES ('ledger.expire_holds', '2026-11-03T09:01:00.000000Z');
INSERT INTO tariffa_recurring VALUES ('numbers.reconcile', '2026-11-03T09:01:00.000000Z');
INSERT INTO tariffa_recurring VALUES ('requests.forget', '2026-11-03T10:00:00.000000Z');
INSERT INTO tariffa_recurring VALUES ('sms.check', '2026-11-03T09:01:00.000000Z');
INSERT INTO tariffa_recurring VALUES ('sms.sync', '2026-11-03T09:05:00.000000Z');
INSERT INTO tariffa_recurring VALUES ('subscriptions.watch_limits', '2026-11-03T10:00:00.000000Z');
INSERT INTO tariffa_recurring VALUES ('wallets.expire_grants', '2026-11-03T09:01:00.000000Z');
INSERT INTO tariffa_requests VALUES ('globex', '8fa3aab2faa9b79e0a0398da5b5abd0780142442a5be80b9a64608d718cb1fcd', '{"Account":"globex","ID":"8fa3aab2faa9b79e0a0398da5b5abd0780142442a5be80b9a64608d718cb1fcd","Digest":"53ba20abd556f61b41df5bc63883cb70747eb53dab22098e8fe8965136bdea9d","At":"2026-11-03T09:00:00Z","Answer":"fLI3qw+gC+BTv47KBlIBCBdZo2deAIy4f491Mdnc"}', '2026-11-03T09:00:00.000000Z', 0);
INSERT INTO tariffa_settings VALUES (1, '{"settings":{"zone":"Europe/Rome","markup":"1.5","issuer":{"name":"Example Ltd"}},"imported":"USD","last_zone":"Europe/Rome"}');
INSERT INTO tariffa_subscriptions VALUES ('globex', '2026-11-30T23:00:00.000000Z', '{"account":"globex","billed":{"bills":9,"phase":0,"from":"2026-10-31T23:00:00Z","opened":true},"changed_at":"2026-03-01T09:00:00Z","phases":[{"from":"2026-03-01T09:00:00Z","plan":{"name":"Platform","version":1,"base_fee":"49","minimum":"0","features":[{"name":"sso","kind":"on_off"},{"name":"exports","kind":"hard","limit":"10"},{"name":"requests","kind":"soft","limit":"100","price":{"model":"graduated","tiers":[{"up_to":"100","unit":"0.002","flat":"0"},{"up_to":null,"unit":"0.001","flat":"0"}]}}]},"cycle":{"interval":""},"zone":"Europe/Rome"}]}');
INSERT INTO tariffa_usage VALUES ('acme', 'calls', 'CA7e570000000000000000000000000006', '2026-03-01T09:00:00.000000Z', '2', '0.028', 'completed', 'bo', '', '0.056', '');
INSERT INTO tariffa_usage VALUES ('acme', 'lookups', 'lookup-1', '2026-03-01T09:00:00.000000Z', '150', NULL, '', '', '', '0.25', '');
INSERT INTO tariffa_usage VALUES ('acme', 'sms', 'SM7e570000000000000000000000000004', '2026-03-01T09:00:00.000000Z', '1', NULL, 'delivered', 'bo', '+12025550117', '0.0166', 'country=US');
INSERT INTO tariffa_usage VALUES ('acme', 'sms_inbound', 'SM7e570000000000000000000000000005', '2026-03-01T09:00:00.000000Z', '1', NULL, 'received', '', '', '0.0166', 'country=US');
INSERT INTO tariffa_usage VALUES ('globex', 'exports', 'export-1', '2026-03-01T09:00:00.000000Z', '9', NULL, '', '', '', NULL, '');
INSERT INTO tariffa_usage VALUES ('globex', 'exports', 'export-2', '2026-03-01T11:00:00.000000Z', '1', NULL, '', '', '', NULL, '');
INSERT INTO tariffa_usage VALUES ('globex', 'exports', 'miscounted', '2026-03-01T09:00:00.000000Z', '0', NULL, '', '', '', NULL, 'format=csv');
INSERT INTO tariffa_usage VALUES ('globex', 'requests', 'batch-1', '2026-03-01T09:00:00.000000Z', '2500', NULL, '', '', '', NULL, '');
INSERT INTO tariffa_usage VALUES ('globex', 'requests', 'late', '2026-03-10T09:00:00.000000Z', '700', NULL, '', '', '', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000900', '2026-03-01T09:00:00.000000Z', '1', '0.0927', 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000901', '2026-03-02T09:00:00.000000Z', '1', '0.1575', 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000902', '2026-03-03T09:00:00.000000Z', '1', NULL, 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000903', '2026-03-04T09:00:00.000000Z', '1', NULL, 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000910', '2026-04-01T09:00:00.000000Z', '1', '0.0927', 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000911', '2026-04-02T09:00:00.000000Z', '1', '0.1575', 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000912', '2026-04-03T09:00:00.000000Z', '1', NULL, 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000913', '2026-04-04T09:00:00.000000Z', '1', NULL, 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000920', '2026-05-01T09:00:00.000000Z', '1', '0.0927', 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000921', '2026-05-02T09:00:00.000000Z', '1', '0.1575', 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000922', '2026-05-03T09:00:00.000000Z', '1', NULL, 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000923', '2026-05-04T09:00:00.000000Z', '1', NULL, 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000930', '2026-06-01T09:00:00.000000Z', '1', '0.0927', 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000931', '2026-06-02T09:00:00.000000Z', '1', '0.1575', 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000932', '2026-06-03T09:00:00.000000Z', '1', NULL, 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('initech', 'sms', 'SM00000000000000000000000000000933', '2026-06-04T09:00:00.000000Z', '1', NULL, 'delivered', '', '+12025550117', NULL, '');
INSERT INTO tariffa_usage VALUES ('invoiced', 'faxes', 'fax-1', '2026-03-01T09:00:00.000000Z', '1', '2', '', '', '', NULL, '');
INSERT INTO tariffa_usage VALUES ('invoiced', 'faxes', 'fax-2', '2026-03-01T09:00:00.000000Z', '1', '2', '', '', '', NULL, '');
INSERT INTO tariffa_usage_corrections VALUES ('globex', 'exports', 'miscounted', 1, '{"account":"globex","meter":"exports","id":"miscounted","quantity":"0","reason":"Never ran","number":1,"actor":"sam","at":"2026-03-01T09:00:00Z","quantity_before":"1","cost_before":"0"}');
INSERT INTO tariffa_user_accounts VALUES ('ada', 'acme', 0);
INSERT INTO tariffa_user_accounts VALUES ('ada', 'globex', 0);
INSERT INTO tariffa_user_accounts VALUES ('ada', 'initech', 0);
INSERT INTO tariffa_user_accounts VALUES ('ada', 'insolvent', 0);
INSERT INTO tariffa_user_accounts VALUES ('ada', 'invoiced', 0);
INSERT INTO tariffa_user_accounts VALUES ('ada', 'robbed', 0);
INSERT INTO tariffa_user_accounts VALUES ('bo', 'acme', 0);
INSERT INTO tariffa_user_accounts VALUES ('bo', 'yen', 1);
INSERT INTO tariffa_wallets VALUES ('acme', NULL, '5', NULL, NULL);
INSERT INTO tariffa_wallets VALUES ('robbed', NULL, NULL, NULL, NULL);
INSERT INTO tariffa_wallets VALUES ('yen', '400', NULL, NULL, NULL);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES ('tariffa_migrations', 3);
INSERT INTO sqlite_sequence VALUES ('tariffa_jobs', 132);
CREATE INDEX tariffa_open_holds_due ON tariffa_open_holds (expires_at);
CREATE TRIGGER tariffa_entries_no_update BEFORE UPDATE ON tariffa_entries
BEGIN SELECT RAISE(ABORT, 'the ledger is append-only'); END;
CREATE TRIGGER tariffa_entries_no_delete BEFORE DELETE ON tariffa_entries
BEGIN SELECT RAISE(ABORT, 'the ledger is append-only'); END;
CREATE TRIGGER tariffa_entries_no_replace BEFORE INSERT ON tariffa_entries
WHEN EXISTS (SELECT 1 FROM tariffa_entries WHERE account = NEW.account AND currency = NEW.currency AND seq = NEW.seq)
  OR EXISTS (SELECT 1 FROM tariffa_entries
             WHERE account = NEW.account AND currency = NEW.currency AND source = NEW.source AND reference = NEW.reference)
BEGIN SELECT RAISE(ABORT, 'the ledger is append-only'); END;
CREATE TRIGGER tariffa_books_no_delete BEFORE DELETE ON tariffa_books
BEGIN SELECT RAISE(ABORT, 'the ledger is append-only'); END;
CREATE INDEX tariffa_usage_by_time ON tariffa_usage (account, meter, at, id, status, quantity, cost, charged);
CREATE UNIQUE INDEX tariffa_overages_one_live ON tariffa_overages (account, meter, month) WHERE status <> 'voided';
CREATE INDEX tariffa_overages_by_month ON tariffa_overages (meter, month DESC, account, revision);
CREATE INDEX tariffa_jobs_due ON tariffa_jobs (run_at, version) WHERE gave_up_at IS NULL;
CREATE INDEX tariffa_jobs_failed ON tariffa_jobs (version) WHERE gave_up_at IS NOT NULL;
CREATE UNIQUE INDEX tariffa_members_one_owner ON tariffa_members (account) WHERE role = 'owner';
CREATE UNIQUE INDEX tariffa_user_accounts_one_personal ON tariffa_user_accounts (member) WHERE personal;
CREATE INDEX tariffa_grants_due ON tariffa_grants (expires_at);
CREATE INDEX tariffa_funding_orders_of_account ON tariffa_funding_orders (account, created_at, id);
CREATE INDEX tariffa_funding_orders_by_time ON tariffa_funding_orders (created_at, account, id);
CREATE INDEX tariffa_funding_orders_due ON tariffa_funding_orders (check_at) WHERE check_at IS NOT NULL;
CREATE INDEX tariffa_payment_events_by_outcome ON tariffa_payment_events (applied_at, received_at);
CREATE INDEX tariffa_subscriptions_due ON tariffa_subscriptions (due_at);
CREATE INDEX tariffa_invoices_of_account ON tariffa_invoices (account, created_at, id);
CREATE INDEX tariffa_invoices_by_time ON tariffa_invoices (created_at, account, id);
CREATE INDEX tariffa_closed_terms_watched ON tariffa_closed_terms (account, watched);
CREATE INDEX tariffa_price_lists_in_force ON tariffa_price_lists (kind, effective_micros, number);
CREATE INDEX tariffa_numbers_by_number ON tariffa_numbers (account, number);
CREATE INDEX tariffa_numbers_by_age ON tariffa_numbers (created_at, account, id);
CREATE INDEX tariffa_numbers_due ON tariffa_numbers (check_at) WHERE check_at IS NOT NULL;
CREATE INDEX tariffa_number_owners_by_account ON tariffa_number_owners (account, id);
CREATE INDEX tariffa_caller_ids_by_number ON tariffa_caller_ids (number);
CREATE INDEX tariffa_messages_by_time ON tariffa_messages (account, at, id);
CREATE INDEX tariffa_messages_due ON tariffa_messages (check_at) WHERE check_at IS NOT NULL;
CREATE INDEX tariffa_messages_skipped ON tariffa_messages (account, at) WHERE billing = 'skipped';
CREATE INDEX tariffa_messages_auto_replies ON tariffa_messages (account, sender, recipient) WHERE auto_reply;
CREATE INDEX tariffa_calls_by_time ON tariffa_calls (account, at, id);
CREATE INDEX tariffa_wallets_credits_due ON tariffa_wallets (credits_due);
CREATE INDEX tariffa_message_settings_unread ON tariffa_message_settings (account) WHERE unread_since IS NOT NULL;
CREATE INDEX tariffa_requests_by_age ON tariffa_requests (at);
COMMIT;
