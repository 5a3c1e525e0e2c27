declare module "*.css";

/** What scripts/catalog.ts gathers from the extension and the examples. */
declare module "pentaglot:catalog" {
  export const languages: import("./languages.ts").Language[];
}
