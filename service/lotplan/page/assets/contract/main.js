// Shows openapi.yaml.

SwaggerUIBundle({
  url: "openapi.yaml",
  dom_id: "#contract",
  deepLinking: true,
  defaultModelsExpandDepth: 0, // resolving every schema at once takes seconds
  validatorUrl: null, // the validator is a service on the internet
});
