import { HashloomError, messageOf } from '@hashloom/interface'
import type { Key } from '@hashloom/stores'
import { copyOf, isPlain } from '@hashloom/stores/queries'
import type { CollectionItem, CollectionOptions } from './api.ts'
import type { Merged } from './rows.ts'

type Fields = Record<string, unknown>

interface Issue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

/** As much of a Standard Schema as is used here. */
interface Standard {
  readonly '~standard': {
    validate(value: unknown): { issues?: readonly Issue[] } | Promise<{ issues?: readonly Issue[] }>
  }
}

/** One handle's idea of a record: its schema version, how to get there, and what is valid. */
export class Schema {
  readonly version: number
  readonly indexBy: string
  readonly #migrate: CollectionOptions<unknown>['migrate']
  readonly #validate: Standard | undefined

  constructor(options: Readonly<Record<string, unknown>>) {
    const { version = 0, migrate, indexBy = '_id' } = options as CollectionOptions<unknown>
    if (!Number.isSafeInteger(version) || version < 0) {
      throw new HashloomError('ERR_INVALID', 'version is a whole number that is not negative')
    }
    if (migrate !== undefined && (typeof migrate !== 'function' || version === 0)) {
      throw new HashloomError('ERR_INVALID', 'migrate is a function, and needs a version above 0 to upgrade records to')
    }
    this.version = version
    this.indexBy = indexBy
    this.#migrate = migrate
    this.#validate = options.validate as Standard | undefined
  }

  get validates(): boolean {
    return this.#validate !== undefined || this.#migrate !== undefined
  }

  /** The record at this version, or as it is if it is newer. It throws if `migrate` fails. */
  upgraded({ key, value, version: from }: Merged): Fields {
    if (this.#migrate === undefined || from >= this.version) return value
    try {
      const next = this.#migrate(copyOf(value), from)
      if (!isPlain(next) || next[this.indexBy] !== key)
        throw new Error(`it has to return a record with the same ${this.indexBy}`)
      return copyOf(next)
    } catch (cause) {
      const what = `migrate failed on ${JSON.stringify(key)}, from version ${from}`
      throw new HashloomError('ERR_INVALID', `${what}: ${messageOf(cause)}`, { cause })
    }
  }

  /** What a read gives. A record that cannot be upgraded is given as it is stored, so that it can be mended. */
  shown(merged: Merged | undefined): { value: Fields | undefined; fault?: string } {
    try {
      return { value: merged && this.upgraded(merged) }
    } catch (error) {
      return { value: merged!.value, fault: messageOf(error) }
    }
  }

  async item(merged: Merged | undefined): Promise<CollectionItem<unknown> | undefined> {
    const { value, fault } = this.shown(merged)
    if (merged === undefined || value === undefined) return undefined
    const item = { hash: merged.hash, key: merged.key, value }
    const invalid = fault ?? (this.#validate && summary(await this.issues(value)))
    return invalid ? { ...item, invalid } : item
  }

  /** Throws ERR_INVALID if `value` has a fault. One that it had `before` is let through, so that others can go on working. */
  async check(key: Key, value: Fields, before: () => Fields | undefined): Promise<void> {
    const issues = await this.issues(value)
    if (issues.length === 0) return
    const old = before()
    const known = old === undefined ? [] : await this.issues(old)
    const fresh = issues.filter((issue) => !known.includes(issue))
    if (fresh.length === 0) return
    throw new HashloomError('ERR_INVALID', `the record ${JSON.stringify(key)} fails validation: ${summary(fresh)}`)
  }

  get checks(): boolean {
    return this.#validate !== undefined
  }

  async issues(value: Fields): Promise<string[]> {
    try {
      const { issues = [] } = (await this.#validate?.['~standard'].validate(value)) ?? {}
      return issues.map(({ message, path = [] }) => {
        const steps = path.map((step) => String(typeof step === 'object' ? step.key : step))
        return `${['value', ...steps].join('.')}: ${message}`
      })
    } catch (error) {
      return [messageOf(error)]
    }
  }
}

function summary(issues: readonly string[]): string {
  return issues.slice(0, 5).join('; ')
}
