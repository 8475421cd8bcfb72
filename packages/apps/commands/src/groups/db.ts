import type { Group } from '../definition.ts'
import { accessCommands } from './db/access.ts'
import { historyCommands } from './db/history.ts'
import { invitationCommands } from './db/invitations.ts'
import { keepingCommands } from './db/keeping.ts'
import { loadCommands } from './db/load.ts'
import { manageCommands } from './db/manage.ts'
import { memberCommands } from './db/members.ts'
import { queryCommands } from './db/query.ts'
import { readCommands } from './db/read.ts'
import { writeCommands } from './db/write.ts'

export const commands: Group = {
  ...manageCommands,
  ...writeCommands,
  ...readCommands,
  ...queryCommands,
  ...loadCommands,
  ...historyCommands,
  ...accessCommands,
  ...keepingCommands,
  ...memberCommands,
  ...invitationCommands,
}
