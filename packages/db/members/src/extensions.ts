import type { Extension } from './extension.ts'

/** All that builds on members, roles and keys. */
export const EXTENSIONS: readonly Extension[] = []
