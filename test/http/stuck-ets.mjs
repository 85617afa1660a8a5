import { etsModel } from "../../dist/models/ets/index.js";

etsModel.fit = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
