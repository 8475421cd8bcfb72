import { HashloomError, type StoreContext, type StoreType } from '@hashloom/interface'
import type { Key, PutOptions } from '@hashloom/stores'
import { checkedKey, checkHash, inCommit, listOf, prepareQueries, queryMethods } from '@hashloom/stores/queries'
import type { Collection, TrailFormat } from './api.ts'
import { compactionWith } from './compaction.ts'
import { effectOf, newEditor } from './format.ts'
import { takeIn, verifyRows } from './indexing.ts'
import { hashOfRecord } from './merge/resolve.ts'
import { readingMethods, recordsOf, reportInvalid } from './reading.ts'
import { isPresent } from './rows.ts'
import { Schema } from './schema.ts'
import { trailOf } from './trails.ts'
import type { Draft } from './writing/draft.ts'
import { changesOf } from './writing/patch.ts'
import { recordOf, Writer } from './writing/transaction.ts'

/** Records whose concurrent edits merge field by field. Its compaction merges no trails; see `collectionType`. */
export const collection: StoreType<Collection<unknown>> = /* @__PURE__ */ typeWith(new Map(), () => {})

/** As `collection`, but compaction merges the trails of these formats, and of any that one of its handles has opened. */
export function collectionType(formats: readonly TrailFormat[] = []): StoreType<Collection<unknown>> {
  const known = new Map(formats.map((format) => [format.name, format]))
  return typeWith(known, (format) => known.set(format.name, format))
}

function typeWith(
  formats: ReadonlyMap<string, TrailFormat>,
  learn: (format: TrailFormat) => void,
): StoreType<Collection<unknown>> {
  return {
    type: 'collection',
    hashloomOnly: true,
    protections: [],
    effect: effectOf,
    compaction: compactionWith(formats),
    index: takeIn,
    verify: verifyRows,
    async prepare(db) {
      const prepared = await prepareQueries(db, (indexBy) => recordsOf(db, new Schema({ ...db.options, indexBy })))
      return { ...prepared, editor: await editorOf(db) }
    },
    create: (db) => methodsOf(db, learn),
  }
}

function methodsOf(db: StoreContext, learn: (format: TrailFormat) => void): Collection<unknown> {
  const schema = new Schema(db.options)
  const { indexBy } = schema
  const records = recordsOf(db, schema)
  const writer = new Writer(db, schema)
  if (schema.validates && !db.past) reportInvalid(db, records)

  /** Changes one record, and resolves to the hash of the entry, or else of the record's item as it was. */
  async function writeOne(
    key: Key,
    change: (draft: Draft) => unknown,
    options?: PutOptions,
  ): Promise<string | undefined> {
    checkedKey(key)
    let before: string | undefined
    const hash = await writer.write(async (drafts) => {
      const draft = await drafts.open(key)
      before = isPresent(draft.state) ? hashOfRecord(draft.state) : undefined
      if (options?.ifHash !== undefined) checkHash(key, before, options.ifHash)
      await change(draft)
    }, options)
    return hash ?? before
  }

  return {
    ...readingMethods(db, schema, records),
    ...queryMethods(db, records),
    indexBy,
    async put(record, options) {
      const [key, value] = recordOf(record, indexBy)
      return (await writeOne(key, (draft) => draft.put(value), options))!
    },
    async putMany(list, options) {
      const pairs = listOf(list, 'a list of records').map((record) => recordOf(record, indexBy))
      const hash = await writer.write(async (drafts) => {
        await drafts.expect(pairs.length)
        for (const [key, value] of pairs) (await drafts.open(key)).put(value)
      }, options)
      return pairs.map(() => hash!)
    },
    async patch(key, patch, options) {
      const changes = changesOf(patch)
      return (await writeOne(key, (draft) => draft.patch(changes), options))!
    },
    del: async (key, options) => (await writeOne(key, (draft) => draft.del(), options))!,
    async update(key, change, options) {
      if (typeof change !== 'function')
        throw new HashloomError('ERR_INVALID', 'update takes a function of the old record')
      return writeOne(
        key,
        async (draft) => {
          const given = draft.shown().value
          const next = (await inCommit(() => change(given))) ?? given
          if (next === undefined) return
          const [kept, value] = recordOf(next, indexBy)
          if (kept !== key) {
            throw new HashloomError(
              'ERR_INVALID',
              `an update of ${JSON.stringify(key)} has to keep that as its ${indexBy}`,
            )
          }
          const old = draft.shown()
          // One that `migrate` cannot read is mended by writing it whole, at this version.
          if (old.value === undefined || old.fault !== undefined) draft.put(value)
          else draft.update(old.value, value)
        },
        options,
      )
    },
    trail(key, name, format) {
      const trail = trailOf(db, () => writer.editor, key, name, format)
      learn(format)
      return trail
    },
    transact: (work, options) => writer.transact(work, options),
  }
}

/** The name under which this repository edits records. Reusing it keeps what a record has to remember small. */
async function editorOf(db: StoreContext): Promise<string> {
  const setting = `editor ${(db.options.identity as { id?: string } | undefined)?.id ?? ''}`
  const known = (await db.settings.get(setting)) as string | undefined
  if (known !== undefined) return known
  const made = db.update(async ({ settings }) => {
    const editor = ((await settings.get(setting)) as string | undefined) ?? newEditor()
    await settings.set(setting, editor)
    return editor
  })
  // A database has to open on a full disk too.
  return made.catch(newEditor)
}
