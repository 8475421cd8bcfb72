import type { HashloomNode } from '../api/node.ts'
import type { Context, Shared } from '../context.ts'
import type { Adding } from './add-methods.ts'

const load = (): Promise<typeof import('./add-methods.ts')> => import('./add-methods.ts')

export async function profilePart(context: Context): Promise<Shared['profile']> {
  const profile: Shared['profile'] = async (options) => (await load()).nodeProfile(context.options, options)
  // A slip in the options should stop the start, and not the first import.
  if (context.options.profile !== undefined) await profile()
  return profile
}

export function addPart(context: Adding['context']): Pick<HashloomNode, 'add' | 'addAll'> {
  const running = new Set<AbortController>()
  context.closing.addEventListener('abort', () => {
    for (const stop of running) stop.abort(context.closing.reason)
  })
  return {
    add: async (content, options) => (await load()).add({ context, running }, content, options),
    async *addAll(entries, options) {
      yield* (await load()).addAll({ context, running }, entries, options)
    },
  }
}
