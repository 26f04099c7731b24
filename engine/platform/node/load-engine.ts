/** Most of the library is a file of its own, so that it is parsed while the executor threads boot. */
export const loadEngine = (): Promise<typeof import('../../device/open.ts')> => import('../../device/open.ts');
