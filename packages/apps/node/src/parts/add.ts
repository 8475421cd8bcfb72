import type {
  Content,
  ImportEntries,
  ImportEntriesOptions,
  Imported,
  ImportFileOptions,
  ProfileName,
  ProfileOptions,
} from '@hashloom/importer'
import type { Profile } from '@hashloom/interface'
import type { NodeContext, Part } from '../context.ts'

export interface AddPartOptions {
  /** What decides the CIDs of `add`, `addAll` and `files`. By default they are those of `ipfs add` with no flags. */
  readonly profile?: ProfileName | ProfileOptions | Profile | undefined
}

/** Profile options that are given here override the node's, and `profile` replaces them all. */
interface CommonAddOptions extends ProfileOptions {
  /** Pins each root, so that no collection takes it. The default is true. */
  readonly pin?: boolean | undefined
  readonly pinName?: string | undefined
  /** Stores nothing. */
  readonly onlyHash?: boolean | undefined
  /** Links each root into `node.files` at this path; or, if it ends in `/`, into that directory under its own name. */
  readonly toFiles?: string | undefined
}

export interface AddOptions extends CommonAddOptions, ImportFileOptions {}
export interface AddAllOptions extends CommonAddOptions, ImportEntriesOptions {}

export interface AddApi {
  /** Imports one file. */
  add(content: Content, options?: AddOptions): Promise<Imported>
  /** Imports files, directories and symlinks in any order. A root comes after all that it holds, and once it is pinned. */
  addAll(entries: ImportEntries, options?: AddAllOptions): AsyncGenerator<Imported, void>
}

export interface AddShared {
  /** The node's profile, with these options over it. */
  profile(options?: ProfileOptions): Promise<Profile>
}

export async function addPart(context: NodeContext): Promise<Part<AddApi, AddShared>> {
  const load = (): Promise<typeof import('./add-methods.ts')> => import('./add-methods.ts')
  const profile: AddShared['profile'] = async (options) => (await load()).nodeProfile(context.options, options)
  // A slip in the options should stop the start, and not the first import.
  if (context.options.profile !== undefined) await profile()
  const running = new Set<AbortController>()
  context.closing.addEventListener('abort', () => {
    for (const stop of running) stop.abort(context.closing.reason)
  })
  return {
    api: {
      add: async (content, options) => (await load()).add({ context, running }, content, options),
      async *addAll(entries, options) {
        yield* (await load()).addAll({ context, running }, entries, options)
      },
    },
    shared: { profile },
  }
}
