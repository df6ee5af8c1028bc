from playwright.sync_api import expect


def test_a_table_with_no_header_is_confirmed_and_then_changed_by_keys(lab):
    page = lab.page
    page.evaluate("text => navigator.clipboard.writeText(text)", "0.25\t90\t0.4\t0\n1.5\t0\t0\t0\n")
    lab.scene.focus()
    page.keyboard.press("Control+V")
    understood = page.get_by_role("table", name="As understood")
    expect(understood).to_contain_text("90°")
    assert lab.address.endswith("preset=planar-3r")
    assert lab.serious_axe_findings() == []
    lab.press("Use these columns")
    assert lab.values("Row 1 a", "Row 1 d") == [0.25, 0.4]

    meaning = page.get_by_role("combobox", name="Column 1 meaning")
    meaning.focus()
    for _ in range(2):
        page.keyboard.press("ArrowDown")
        lab.settle()
    expect(meaning).to_be_focused()
    assert lab.values("Row 1 a", "Row 1 alpha", "Row 1 d") == [0.4, 90, 0.25]
    assert lab.scene.bounding_box()["height"] > page.viewport_size["height"] / 2

    page.get_by_role("region", name="The file that was opened").get_by_role("button", name="Close").click()
    expect(understood).to_be_hidden()


def test_a_table_that_could_be_two_robots_is_chosen_by_its_picture(lab):
    page = lab.page
    table = "alpha,a,d,theta\n0,0,0,q1\n-90,0,0,q2\n0,430,150,q3\nGripper length 120"
    page.evaluate("text => navigator.clipboard.writeText(text)", table)
    lab.scene.focus()
    page.keyboard.press("Control+V")
    pictures = page.locator(".reading .picture")
    expect(pictures).to_have_count(2)
    assert lab.address.endswith("preset=planar-3r")
    assert lab.serious_axe_findings() == []
    modified, standard = (each.bounding_box() for each in pictures.all())
    assert modified["y"] == standard["y"]

    page.mouse.click(modified["x"] + modified["width"] / 2, modified["y"] + modified["height"] / 2)
    expect(page.get_by_role("radio", name="Modified (Craig)").first).to_be_checked()
    lab.choose("Read line 5 as", "A tool along z")
    lab.choose("Read its lengths as", "Millimetres")
    understood = page.get_by_role("table", name="As understood")
    expect(understood).to_contain_text("aᵢ₋₁ (mm)")
    assert lab.values("Row 3 a", "Row 4 d") == [430, 120]
    page.get_by_role("region", name="The file that was opened").get_by_role("button", name="Close").click()
