import type { UniqueControllerType } from '@hashloom/interface'

const load = async (): Promise<UniqueControllerType> => (await import('@hashloom/members')).membersAccess

/** Stands for the controller of `@hashloom/members`, which is loaded when a database first needs it. */
export const MEMBERS: UniqueControllerType = {
  type: 'members',
  async locate(wanted) {
    // Every new database asks whether a private one has its name. Nearly always none has, which takes no more code to tell.
    const named = wanted.create || (await (await import('@hashloom/database/hosting')).namesakes(wanted)).length > 0
    return named ? (await load()).locate!(wanted) : undefined
  },
  isPrivate: (settings) => (settings as { readonly public?: unknown } | null)?.public !== true,
  open: async (context, options) => (await load()).open(context, options),
}
