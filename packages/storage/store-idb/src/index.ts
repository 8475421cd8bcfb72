export { type IdbOptions, openIdbRepository } from './repository.ts'
