import { seededBytes } from './random.ts'

/** The recipes of `test-fixtures/unixfs`, whose README describes them. */
export type BytesRecipe =
  | { kind: 'random'; seed: string; size: number }
  | { kind: 'zeros'; size: number }
  | { kind: 'repeat'; text: string; size: number }
  | { kind: 'text'; text: string }
  | { kind: 'concat'; parts: BytesRecipe[] }

export function recipeBytes(recipe: BytesRecipe): Uint8Array {
  switch (recipe.kind) {
    case 'random':
      return seededBytes(recipe.size, recipe.seed)
    case 'zeros':
      return new Uint8Array(recipe.size)
    case 'repeat':
      return Buffer.alloc(recipe.size, recipe.text)
    case 'text':
      return Buffer.from(recipe.text)
    case 'concat':
      return Buffer.concat(recipe.parts.map(recipeBytes))
  }
}
