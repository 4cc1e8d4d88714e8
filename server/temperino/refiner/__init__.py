"""The bi-directional refiner: from surface trees to kernel terms, by the rules of the paper (docs/rules.md).

`rules` has the judgments ℛ⇑ (infer), ℛ⇓ (check) and ℱ (force to a type), and sends each node to its rule.
A rule raises `RefineError` when it fails. Where several apply, they are the alternatives of a `Choice`.

How `cons ? O (nil ?)` is checked against `list nat`:

1. `disambiguation.passes.refine` starts the first pass, which allows no coercion.
2. `Refiner.check_by_rule` sees an application, and `Refiner.derive` finds that `cons` has one meaning.
3. `applications.check_application` sees a constructor of the expected type, so tries ℛ⇓-appl-k first.
4. That is `check_constructor`. ℰₜ (`eat_arguments`) takes the parameter `nat` of `list nat` for the `?`.
5. ℰᵀ (`spines.eat_products`) checks `O` against `nat`, and `nil ?` against `list nat`, again by ℛ⇓-appl-k.
6. 𝒞 (`coercions.conclude`) unifies the result's type with `list nat`, and gives `cons nat O (nil nat)`.
"""
