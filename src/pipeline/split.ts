export type { InputItem } from "./split/index.ts";
export { splitRequests } from "./split/index.ts";
