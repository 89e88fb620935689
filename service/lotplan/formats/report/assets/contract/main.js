// Shows openapi.yaml. Swagger UI's validator is a service on the internet, so it stays off.

SwaggerUIBundle({ url: "openapi.yaml", dom_id: "#contract", deepLinking: true, validatorUrl: null });
