import { type Denylist, HashloomError, type Repository } from '@hashloom/interface'
import { overlay } from '@hashloom/repository'
import type { Context } from '../context.ts'

/** The repository for all that reads on someone's behalf. A denied block is not missing, so it is never fetched. */
export function withDenylist({ repository, options: { denylist } }: Context): Repository {
  if (denylist === undefined) return repository
  if (typeof denylist?.check !== 'function') {
    throw new HashloomError('ERR_INVALID', 'denylist must be what a function such as parseDenylist() resolves to')
  }
  const { blocks } = repository
  return overlay(repository, {
    blocks: overlay(blocks, {
      async get(cid, options) {
        await denylist.check(cid)
        return blocks.get(cid, options)
      },
    }),
  })
}

export async function isDenied(
  denylist: Denylist | undefined,
  ...path: Parameters<Denylist['check']>
): Promise<boolean> {
  try {
    await denylist?.check(...path)
    return false
  } catch {
    return true
  }
}
