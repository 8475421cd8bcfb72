import type { UniqueControllerType } from '@hashloom/interface'

const load = async (): Promise<UniqueControllerType> => (await import('@hashloom/members')).membersAccess

/** Stands for the controller of `@hashloom/members`, which is loaded when a database first needs it. */
export const MEMBERS: UniqueControllerType = {
  type: 'members',
  unique: {
    settings: async (draft) => (await load()).unique!.settings(draft),
    isOwn: async (settings, draft) => (await load()).unique!.isOwn(settings, draft),
  },
  isPrivate: (settings) => (settings as { readonly public?: unknown } | null)?.public !== true,
  open: async (context, options) => (await load()).open(context, options),
}
