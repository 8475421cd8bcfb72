/**
 * For an access controller that can cut the history of its log, as `members` does. It says what a seal covers and what
 * survives it; this drops the entries, starts the index from the survivors, and gives the disk its space back.
 *
 * @module
 */

import type { PruningController } from '@hashloom/interface'
import { PRUNER, type Pruner } from '../indexing/pruner.ts'
import { openPrunable } from './open.ts'
import { SealedOperations } from './survivors.ts'

const pruner: Pruner = {
  openLog: openPrunable,
  survivors: (view, interpreter) => new SealedOperations(view, interpreter),
}

/** Marks a controller, or members that are spread into one, so that its database calls `base` and `prune`. */
export function prunable<Controller extends Pick<PruningController, 'base' | 'prune'>>(
  controller: Controller,
): Controller {
  return Object.assign(controller, { [PRUNER]: pruner })
}
