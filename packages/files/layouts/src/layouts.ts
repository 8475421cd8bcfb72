import { HashloomError, type Layout } from '@hashloom/interface'

const DEFAULT_WIDTH = 174
/** How many subtrees of each level a trickle node takes. */
const REPEAT = 4

/** All leaves at one depth, under nodes of at most `width` links. Kubo's default. */
export function balanced(width: number = DEFAULT_WIDTH): Layout {
  checkWidth('balanced', width, 2)
  return {
    leafType: 'file',
    wrapsSingleLeaf: false,
    childLevel: (level, index) => (index < width ? level - 1 : undefined),
  }
}

/** Each node takes `width` leaves and then ever deeper subtrees, so the start of a file is one link from its root. */
export function trickle(width: number = DEFAULT_WIDTH): Layout {
  checkWidth('trickle', width, 1)
  return {
    leafType: 'raw',
    wrapsSingleLeaf: true,
    childLevel(level, index) {
      const child = index < width ? 0 : 1 + Math.floor((index - width) / REPEAT)
      return child < level ? child : undefined
    },
  }
}

function checkWidth(layout: string, width: number, least: number): void {
  if (!Number.isInteger(width) || width < least) {
    throw new HashloomError('ERR_INVALID', `a ${layout} file needs at least ${least} links to a node, not ${width}`)
  }
}
