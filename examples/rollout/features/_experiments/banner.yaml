unit: /user/id
variants:
  - { name: control }
  - { name: shipping, features: [banner/shipping] }
