/** The HTML of a view's webview. */
import type { ViewName } from "./protocol";

export interface PageResources {
  script: string;
  style: string;
  /** The only origin that the page may load from. */
  origin: string;
  nonce: string;
}

/** The page holds nothing that comes from a program; its script fills it in from messages. */
export function viewPage(view: ViewName, { script, style, origin, nonce }: PageResources): string {
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${origin}; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <link rel="stylesheet" href="${style}">
  <title>Pentaglot</title>
</head>
<body data-view="${view}">
  <script nonce="${nonce}" src="${script}"></script>
</body>
</html>`;
}
