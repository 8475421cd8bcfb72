// docs/formats/postgres.md explains the tables, and why collection is safe. Every write is one call of one of these
// functions, so a process that is paused holds no lock.
import { HashloomError } from '@hashloom/interface'
import type { Server } from './server.ts'

const FORMAT = 1

/** Advisory locks are by database, so the first number is that of this schema's table. */
const LOCKS = `'@.data'::regclass::oid::int`

const SCHEMA = `
CREATE TABLE @.repository (format int NOT NULL, id uuid NOT NULL, marked boolean NOT NULL);
INSERT INTO @.repository VALUES (${FORMAT}, gen_random_uuid(), false);
CREATE SEQUENCE @.clock;
CREATE TABLE @.data (head bytea, digest bytea, tail bytea NOT NULL, value bytea NOT NULL, PRIMARY KEY (head, digest));
CREATE TABLE @.leases (
  id uuid PRIMARY KEY, owner uuid NOT NULL, since bigint NOT NULL, expires timestamptz NOT NULL, lost boolean NOT NULL
);
CREATE TABLE @.packs (id uuid PRIMARY KEY, size int NOT NULL, lease uuid);
CREATE TABLE @.blocks (
  stamp bigint NOT NULL, size int NOT NULL, start int, pack uuid, multihash bytea PRIMARY KEY, bytes bytea
);
CREATE INDEX ON @.blocks (pack);

CREATE FUNCTION @.begin_write() RETURNS void LANGUAGE plpgsql AS $$ BEGIN
  IF current_setting('transaction_isolation') <> 'read committed' THEN
    RAISE EXCEPTION 'default_transaction_isolation must be "read committed" for this role';
  END IF;
  IF current_setting('synchronous_commit') = 'off' THEN PERFORM set_config('synchronous_commit', 'on', true); END IF;
  PERFORM pg_advisory_xact_lock_shared(${LOCKS}, -1);
END $$;

CREATE FUNCTION @.hold(_lease uuid, _owner uuid, _time interval, _all boolean) RETURNS void LANGUAGE plpgsql AS $$ BEGIN
  PERFORM @.begin_write();
  IF _lease IS NULL THEN RETURN; END IF;
  INSERT INTO @.leases
    VALUES (_lease, _owner, CASE WHEN _all THEN 0 ELSE nextval('@.clock') END, clock_timestamp() + _time, false)
    ON CONFLICT DO NOTHING;
  IF (SELECT lost FROM @.leases WHERE id = _lease) THEN
    RAISE EXCEPTION USING ERRCODE = 'HL001',
      MESSAGE = 'this process was silent for so long that a collection ended its lease; do the work again';
  END IF;
END $$;

CREATE FUNCTION @.renew(_leases uuid[], _time interval) RETURNS void LANGUAGE plpgsql AS $$ BEGIN
  PERFORM @.begin_write();
  UPDATE @.leases SET expires = clock_timestamp() + _time WHERE id = ANY (_leases);
END $$;

CREATE FUNCTION @.adopt(_lease uuid, _owner uuid, _time interval, _hashes bytea[]) RETURNS int[] LANGUAGE plpgsql AS $$
DECLARE _stamp bigint; _absent int[];
BEGIN
  PERFORM @.hold(_lease, _owner, _time, false);
  _stamp := nextval('@.clock');
  WITH locked AS (SELECT multihash FROM @.blocks WHERE multihash = ANY (_hashes) ORDER BY multihash FOR UPDATE),
    held AS (UPDATE @.blocks b SET stamp = _stamp FROM locked l WHERE b.multihash = l.multihash RETURNING b.multihash)
  SELECT array_agg(n - 1 ORDER BY n) INTO _absent FROM unnest(_hashes) WITH ORDINALITY AS given (hash, n)
    WHERE hash NOT IN (SELECT multihash FROM held);
  RETURN coalesce(_absent, '{}');
END $$;

CREATE FUNCTION @.store_rows(_lease uuid, _owner uuid, _time interval, _hashes bytea[], _bytes bytea[])
RETURNS void LANGUAGE plpgsql AS $$
DECLARE _stamp bigint;
BEGIN
  PERFORM @.hold(_lease, _owner, _time, false);
  _stamp := nextval('@.clock');
  INSERT INTO @.blocks (multihash, stamp, size, bytes)
    SELECT hash, _stamp, octet_length(bytes), bytes FROM unnest(_hashes, _bytes) AS given (hash, bytes) ORDER BY hash
    ON CONFLICT (multihash) DO UPDATE SET stamp = _stamp;
END $$;

CREATE FUNCTION @.begin_pack(_lease uuid, _owner uuid, _time interval, _pack uuid, _size int)
RETURNS void LANGUAGE plpgsql AS $$ BEGIN
  PERFORM @.hold(_lease, _owner, _time, false);
  INSERT INTO @.packs VALUES (_pack, _size, _lease);
END $$;

CREATE FUNCTION @.end_pack(
  _lease uuid, _owner uuid, _time interval, _pack uuid, _moves boolean, _hashes bytea[], _starts int[], _sizes int[]
) RETURNS void LANGUAGE plpgsql AS $$
DECLARE _stamp bigint;
BEGIN
  PERFORM @.hold(_lease, _owner, _time, false);
  UPDATE @.packs SET lease = NULL WHERE id = _pack;
  IF NOT FOUND THEN RAISE EXCEPTION USING ERRCODE = 'HL001', MESSAGE = 'an upload has outlived its lease'; END IF;
  IF _moves THEN
    PERFORM FROM @.blocks WHERE multihash = ANY (_hashes) ORDER BY multihash FOR UPDATE;
    UPDATE @.blocks SET pack = _pack, start = given.start, bytes = NULL
      FROM unnest(_hashes, _starts) AS given (hash, start) WHERE multihash = given.hash;
    RETURN;
  END IF;
  _stamp := nextval('@.clock');
  INSERT INTO @.blocks (multihash, stamp, size, pack, start)
    SELECT hash, _stamp, size, _pack, start FROM unnest(_hashes, _starts, _sizes) AS given (hash, start, size) ORDER BY hash
    ON CONFLICT (multihash) DO UPDATE SET stamp = _stamp, pack = _pack, start = excluded.start, bytes = NULL;
END $$;

CREATE FUNCTION @.commit_changes(
  _owner uuid, _known_lost uuid[], _locks int[], _if_heads bytea[], _if_digests bytea[], _if_values bytea[],
  _heads bytea[], _digests bytea[], _tails bytea[], _values bytea[], _hashes bytea[], _bytes bytea[],
  OUT applied boolean, OUT newly_lost uuid[]
) LANGUAGE plpgsql AS $$
DECLARE _lock int;
BEGIN
  applied := false;
  PERFORM @.begin_write();
  IF _known_lost IS NOT NULL THEN
    SELECT array_agg(id) INTO newly_lost FROM @.leases WHERE lost AND owner = _owner AND id <> ALL (_known_lost);
    IF newly_lost IS NOT NULL THEN RETURN; END IF;
  END IF;
  FOREACH _lock IN ARRAY _locks LOOP PERFORM pg_advisory_xact_lock(${LOCKS}, _lock); END LOOP;
  IF EXISTS (
    SELECT FROM unnest(_if_heads, _if_digests, _if_values) AS c (head, digest, value)
    WHERE c.value IS DISTINCT FROM (SELECT d.value FROM @.data d WHERE d.head = c.head AND d.digest = c.digest)
  ) THEN RETURN; END IF;
  IF cardinality(_hashes) > 0 THEN PERFORM @.store_rows(NULL, NULL, NULL, _hashes, _bytes); END IF;
  DELETE FROM @.data d USING unnest(_heads, _digests, _values) AS c (head, digest, value)
    WHERE d.head = ANY (_heads) AND c.value IS NULL AND d.head = c.head AND d.digest = c.digest;
  INSERT INTO @.data SELECT * FROM unnest(_heads, _digests, _tails, _values) AS c (head, digest, tail, value)
    WHERE value IS NOT NULL
    ON CONFLICT (head, digest) DO UPDATE SET value = excluded.value;
  applied := true;
END $$;

CREATE FUNCTION @.begin_collection() RETURNS bigint LANGUAGE plpgsql AS $$ BEGIN
  PERFORM set_config('synchronous_commit', 'on', true);
  PERFORM pg_advisory_xact_lock(${LOCKS}, -1);
  -- A row is written in any case, so that the clock is on disk and cannot run back in a crash.
  UPDATE @.repository SET format = format;
  UPDATE @.leases SET lost = true WHERE NOT lost AND expires < clock_timestamp();
  DELETE FROM @.packs WHERE lease IS NOT NULL AND lease NOT IN (SELECT id FROM @.leases WHERE NOT lost);
  RETURN least(nextval('@.clock'), (SELECT min(since) FROM @.leases WHERE NOT lost));
END $$;
`

export interface Identity {
  /** Tells this repository's objects from another's in the same bucket. */
  readonly id: string
  /** Whether the bucket has been given the object that says that it is this repository's. */
  readonly marked: boolean
}

/** Makes the tables unless they are there, also if several processes come at once. */
export async function openSchema(server: Server): Promise<Identity> {
  const exists = `SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = 'repository'`
  if ((await server.query(exists, [server.schema])).length === 0) {
    const { query, release } = await server.transaction(`BEGIN; SELECT pg_advisory_xact_lock(hashtext('hashloom'))`)
    try {
      // An administrator may have made it, for a role that may not.
      const made = await query('SELECT FROM pg_namespace WHERE nspname = $1', [server.schema])
      if (made.length === 0) await query('CREATE SCHEMA @')
      if ((await query(exists, [server.schema])).length === 0) await query(SCHEMA)
      await query('COMMIT')
    } finally {
      release()
    }
  }
  const [row] = await server.query<Identity & { readonly format: number }>('SELECT * FROM @.repository', [])
  if (row?.format === FORMAT) return row
  throw new HashloomError('ERR_VERSION', `the schema ${server.schema} has format ${row?.format}; this is for ${FORMAT}`)
}
