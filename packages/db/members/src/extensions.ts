import type { Extension } from './extension.ts'
import { joiningExtension } from './joining/extension.ts'
import { merging } from './merging.ts'
import { seals } from './seals/extension.ts'

/** All that builds on members, roles and keys. */
export const EXTENSIONS: readonly Extension[] = [seals, joiningExtension, merging]
