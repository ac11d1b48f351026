package main

import "context"

// measurement is what a case does. It aborts at its first error.
type measurement func(context.Context, *rig) result

var cases = []struct {
	name    string
	mark    float64 // the least ratio that Tariffa aims at, if any
	measure measurement
}{
	{"charge-64", 2, charging{Callers: 64, Wallets: 1000}.on(onPostgres)},
	{"charge-64-hot", 1.5, charging{Callers: 64, Wallets: 1}.on(onPostgres)},
	{"charge-1", 0.4, charging{Callers: 1, Wallets: 1000}.on(onPostgres)},
	{"four-charge-64", 1, charging{Clients: 4, Callers: 64, Wallets: 1000}.on(onPostgres)},
	{"four-charge-64-hot", 1, charging{Clients: 4, Callers: 64, Wallets: 1}.on(onPostgres)},
	{"four-charge-64-cold", 0.7, charging{Clients: 4, Callers: 64, Wallets: 100_000}.on(onPostgres)},
	{"four-charge-1", 0.3, charging{Clients: 4, Callers: 1, Wallets: 1000}.on(onPostgres)},
	{"four-usage-charge-64", 0.8, charging{Work: usageCharge, Clients: 4, Callers: 64, Wallets: 1000}.on(onPostgres)},
	{"four-consume-64", 0.8, charging{Work: consume, Clients: 4, Callers: 64, Wallets: 1000}.on(onPostgres)},
	{"four-hold-64", 0.5, charging{Work: holdAndCapture, Clients: 4, Callers: 64, Wallets: 1000}.on(onPostgres)},
	{"four-record-64", 1.2, charging{Work: record, Clients: 4, Callers: 64, Wallets: 1000}.on(onPostgres)},
	{"four-host-tx-64", 0.25, charging{Work: hostTxCharge, Clients: 4, Callers: 64, Wallets: 1000}.on(onPostgres)},
	{"host-tx-charge-1", 0.25, charging{Work: hostTxCharge, Callers: 1, Wallets: 1000}.on(onPostgres)},
	{"ingest", 0.8, ingesting(onPostgres)},
	{"rating", 10, totalling},
	{"worklist", 0.33, listing(onPostgres, 1000)},

	{"usage-charge-64", 0, charging{Work: usageCharge, Callers: 64, Wallets: 1000}.on(onPostgres)},
	{"usage-charge-1", 0, charging{Work: usageCharge, Callers: 1, Wallets: 100}.on(onPostgres)},
	{"sms-send-1", 0, sending},
	{"close-subscriptions", 0, closing},
	{"invoice-overage", 0, invoicingOverage(onPostgres)},

	{"sqlite-charge-64", 0, charging{Callers: 64, Wallets: 1000}.on(onSQLite)},
	{"sqlite-charge-64-hot", 0, charging{Callers: 64, Wallets: 1}.on(onSQLite)},
	{"sqlite-charge-1", 0, charging{Callers: 1, Wallets: 100}.on(onSQLite)},
	{"sqlite-ingest", 0, ingesting(onSQLite)},
	{"sqlite-worklist", 0, listing(onSQLite, 100)},
	{"sqlite-invoice-overage", 0, invoicingOverage(onSQLite)},

	// Ten times the history may cost 1.3 times as much.
	{"history-charge", 1 / 1.3, growing("charge", usageCharge)},
	{"history-balance", 1 / 1.3, growing("balance", readBalance)},
	{"history-quota", 1 / 1.3, growing("quota", consume)},
	{"history-import", 0, importingMore},

	{"files-overage", 1, listingFiles},
	// Ten times the messages may take twelve times as long.
	{"files-overage-long", 10.0 / 12, listingLongFiles},
	{"files-import-sqlite", 4, importing(onSQLite)},
	{"files-import-postgres", 0, importing(onPostgres)},
}
