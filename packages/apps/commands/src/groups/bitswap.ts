import type { Group } from '../definition.ts'

export const commands: Group = {}
