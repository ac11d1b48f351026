package sqlstore

import (
	"context"
	_ "embed"
	"errors"
	"maps"
	"slices"

	"github.com/lib/pq"
)

// Citus runs the statements of PostgreSQL. One that names its account goes to that
// account's shard, and one that names none is a report that each shard answers for
// itself. What is left is the batch, which byShard splits.

//go:embed citus.sql
var distribution string

// Distribute spreads the tables over the workers of a Citus cluster.
func (s *Store) Distribute(ctx context.Context) error {
	installed, err := s.hasCitus(ctx)
	if err != nil {
		return err
	}
	if !installed {
		return errors.New("the database does not have the extension citus")
	}
	err = s.atomically(ctx, func(tx *Store) error {
		_, err := tx.tx.ExecContext(ctx, lockVersions+";\n"+distribution)
		return failed(ctx, err)
	})
	if err == nil {
		s.distributed.Store(true)
	}
	return err
}

func (s *Store) hasCitus(ctx context.Context) (installed bool, err error) {
	if s.dialect == Postgres {
		_, installed, err = selectOne[string](ctx, s, `SELECT extversion FROM pg_extension WHERE extname = 'citus'`)
	}
	return installed, err
}

// detectCitus refuses a worker, whose advisory locks are not the coordinator's.
func (s *Store) detectCitus(ctx context.Context) error {
	if installed, err := s.hasCitus(ctx); !installed {
		return err
	}
	coordinator, distributed, err := selectOne[bool](ctx, s,
		`SELECT citus_is_coordinator() FROM pg_dist_partition WHERE logicalrelid = to_regclass('tariffa_books')`)
	if distributed && !coordinator {
		return errors.New("this server is a Citus worker: connect to the coordinator")
	}
	s.distributed.Store(distributed)
	return err
}

// hasBatchFunctions says whether the functions that serve a batch in one round trip can
// be used. They rest on generic plans, from which Citus cannot tell a statement's shard.
func (s *Store) hasBatchFunctions() bool { return s.dialect == Postgres && !s.distributed.Load() }

// A shard is the accounts of a batch that lie together. It is nil without Citus.
type shard = pq.StringArray

// addShard lets Citus see that a join with a batch concerns one shard. The collation
// is no index's, so the worker plans the join as if the condition were not there.
func (f *filter) addShard(column string, accounts shard) {
	if accounts != nil {
		f.add(column+` = ANY (?::text[] COLLATE "POSIX")`, accounts)
	}
}

// byShard calls fn with the rows of each shard, or once with all of them. The shards
// have a fixed order, so batches that lock sorted rows do not deadlock.
func byShard[Row any](ctx context.Context, s *Store, rows []Row, account func(Row) string, fn func([]Row, shard) error) error {
	if len(rows) == 0 {
		return nil
	}
	if !s.distributed.Load() {
		return fn(rows, nil)
	}
	accounts := convert(rows, account)
	ids, err := s.shardIDs(ctx, accounts)
	if err != nil {
		return err
	}
	parts := map[int64][]Row{}
	for i, id := range ids {
		parts[id] = append(parts[id], rows[i])
	}
	for _, id := range slices.Sorted(maps.Keys(parts)) {
		if err := fn(parts[id], slices.Compact(convert(parts[id], account))); err != nil {
			return err
		}
	}
	return nil
}

// shardIDs need not ask about a single account.
func (s *Store) shardIDs(ctx context.Context, accounts []string) ([]int64, error) {
	if slices.Min(accounts) == slices.Max(accounts) {
		return make([]int64, len(accounts)), nil
	}
	return selectAll[int64](ctx, s, `
		SELECT get_shard_id_for_distribution_column('tariffa_books', account)
		FROM unnest(?::text[]) WITH ORDINALITY AS batch (account, n) ORDER BY n`, pq.Array(accounts))
}
