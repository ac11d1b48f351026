-- Recent requests that came with an idempotency key. The account is empty for a route that has none.
CREATE TABLE tariffa_requests (
    account {{id}} NOT NULL,
    id      {{id}} NOT NULL,
    record  {{json}} NOT NULL,
    at      {{time}} NOT NULL,
    running BOOLEAN NOT NULL,
    PRIMARY KEY (account, id)
);
CREATE INDEX tariffa_requests_by_age ON tariffa_requests (at);
