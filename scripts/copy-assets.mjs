// Copies what the compiler leaves behind (Lua, SQL, styles, browser scripts) from src/ to dist/.
import { cpSync } from "node:fs";

cpSync("src", "dist", { recursive: true, filter: (path) => !path.endsWith(".ts") });
