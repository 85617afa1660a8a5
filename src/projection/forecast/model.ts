import type { CustomModel, Model } from "../../models/model.ts";
import { readModel } from "../../pipeline/decode/settings.ts";

/** A built-in model, a plug-in or one of the caller's own, by its name in any letter case. Throws `unknown_model`. */
export function modelNamed(name: string, models?: readonly CustomModel[]): Model {
  // `readModel` wraps a caller's model, so that its plain arrays become typed ones.
  return readModel({ model_name: name }, models as readonly Model[] | undefined);
}
