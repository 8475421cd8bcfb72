import type { Access } from '@hashloom/access'
import type { Collection } from '@hashloom/collection'
import type { Database } from '@hashloom/database'
import { type Encryption, HashloomError } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import type { Counter, Documents, EventLog, Feed, Key, KeyValue } from '@hashloom/stores'
import type { CommandContext } from '../../context.ts'

export const DATABASE_ARG = { help: 'The name of a local database, or an address' } as const

export const KEY_OPTIONS = {
  password: { type: 'string', help: 'Encrypts values. Prefer $HASHLOOM_DB_PASSWORD: other users can see a flag' },
  'entry-password': { type: 'string', help: 'Encrypts whole entries. Prefer $HASHLOOM_DB_ENTRY_PASSWORD' },
} as const

export const VERSION_OPTION = {
  'schema-version': { type: 'integer', help: "For a collection, the application's version that the records are in" },
} as const

interface Passwords {
  readonly password?: string | undefined
  readonly 'entry-password'?: string | undefined
}

interface DatabaseRequest extends Pick<CommandContext, 'node' | 'signal'> {
  readonly args: { readonly database: string }
  readonly options: Passwords & { readonly 'schema-version'?: number | undefined }
}

interface Apis {
  keyvalue: KeyValue<unknown, Key>
  documents: Documents<unknown>
  collection: Collection<unknown>
  events: EventLog
  feed: Feed
  counter: Counter
}

export type AnyDatabase = Database<object, Access>
export type DatabaseOf<Type extends keyof Apis> = Type extends unknown
  ? Database<Apis[Type], Access> & { readonly type: Type }
  : never

/** The options of a `cli` hook's `run`: passwords come from this process's environment, which a daemon does not share. */
export function passwords(options: Passwords): Passwords {
  const password = options.password ?? fromVariable('HASHLOOM_DB_PASSWORD', 'password')
  const whole = options['entry-password'] ?? fromVariable('HASHLOOM_DB_ENTRY_PASSWORD', 'entry-password')
  return { ...(password && { password }), ...(whole && { 'entry-password': whole }) }
}

/** Node gives U+FFFD for each byte of a variable that is not UTF-8, which would make different passwords one. */
function fromVariable(name: string, flag: keyof Passwords): string | undefined {
  const password = process.env[name]
  if (!password?.includes('\ufffd')) return password
  const advice = `If a database has this password already, give --${flag} with U+FFFD for each such byte`
  throw new HashloomError('ERR_INVALID', `$${name} has bytes that are not UTF-8; set it in UTF-8. ${advice}`)
}

/** The `cli` hook of a command that needs nothing but the passwords. */
export async function withPasswords<Value>(request: {
  readonly options: Passwords
  run(changes: Passwords): AsyncIterable<Value>
  show(value: Value): Promise<void>
}): Promise<void> {
  for await (const value of request.run(passwords(request.options))) await request.show(value)
}

export async function encryptionOf({ password, 'entry-password': whole }: Passwords): Promise<Encryption | undefined> {
  if (password === undefined && whole === undefined) return undefined
  const { passwordCipher } = await import('@hashloom/identity')
  return {
    data: password === undefined ? undefined : passwordCipher(password),
    replication: whole === undefined ? undefined : passwordCipher(whole),
  }
}

/** A name never creates a database here, so a slip of the finger is an error. */
export async function addressOf(node: HashloomNode, target: string): Promise<string> {
  if (/^\s*\/?orbitdb\//.test(target)) return target
  const named = (await node.databases.list()).filter(({ name }) => name === target)
  if (named.length === 1) return named[0]!.address
  const name = JSON.stringify(target)
  if (named.length === 0) {
    throw new HashloomError('ERR_NOT_FOUND', `there is no database named ${name}; 'hashloom db create' makes one`)
  }
  const choices = named.map(({ address, type }) => `${address} (${type})`).join(', ')
  throw new HashloomError('ERR_INVALID', `${named.length} databases are named ${name}; give an address: ${choices}`)
}

export async function openDatabase({ args, options, node, signal }: DatabaseRequest): Promise<AnyDatabase> {
  const opened = await node()
  const address = await addressOf(opened, args.database)
  const opening = { anyType: true, encryption: await encryptionOf(options), version: options['schema-version'], signal }
  return opened.open(address, opening).catch(inCliWords)
}

export async function withDatabase<Result>(
  request: DatabaseRequest,
  work: (db: AnyDatabase) => Promise<Result>,
): Promise<Result> {
  const db = await openDatabase(request)
  try {
    return await work(db).catch(inCliWords)
  } finally {
    await db.close()
  }
}

export async function* fromDatabase<Value>(
  request: DatabaseRequest,
  read: (db: AnyDatabase) => AsyncIterable<Value>,
): AsyncGenerator<Value> {
  const db = await openDatabase(request)
  try {
    yield* read(db)
  } catch (error) {
    inCliWords(error)
  } finally {
    await db.close()
  }
}

/** The library's advice names its own options. */
export function inCliWords(error: unknown): never {
  if (
    !(error instanceof HashloomError) ||
    !['ERR_DECRYPT', 'ERR_DENIED', 'ERR_UNSUPPORTED', 'ERR_CONFLICT'].includes(error.code)
  )
    throw error
  const message = error.message
    .replace('encryption.data', '--password or $HASHLOOM_DB_PASSWORD')
    .replace('encryption.replication', '--entry-password or $HASHLOOM_DB_ENTRY_PASSWORD')
    .replace("access.grant('write', id)", "'hashloom db grant'")
    .replace('members.add(card)', "'hashloom db invite' or 'hashloom db admit'")
    .replace(/node\.databases\.copy\(.*\)$/, "'hashloom db copy DATABASE NAME --access=members'")
    .replace(/access: 'members' or an encryption, or encryption: false/, '--access=members, or --unencrypted')
    .replace("access: 'capabilities'", '--access=capabilities')
    .replace('; use patch', "; use 'hashloom db patch', or give --schema-version")
  throw new HashloomError(error.code, message, { cause: error })
}

/** `db`, if the command is for its type. */
export function ofType<Type extends keyof Apis>(db: AnyDatabase, command: string, ...types: Type[]): DatabaseOf<Type> {
  if ((types as string[]).includes(db.type)) return db as DatabaseOf<Type>
  const actual = `${JSON.stringify(db.name)} has the type ${JSON.stringify(db.type)}`
  throw new HashloomError('ERR_INVALID', `${actual}, and 'db ${command}' is for ${types.join(', ')}`)
}
